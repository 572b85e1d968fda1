// Finds the collations and functions that a definition names and plain SQLite lacks.
#ifndef IMPEXP_SQL_NEEDS_H
#define IMPEXP_SQL_NEEDS_H

#include "query.h"

typedef struct need {
  bool is_collation; // Otherwise a function.
  const char *name;
} need;

// Zero it and set `task`.
typedef struct needs_finder {
  task *task;
  const char *builtins; // Read when first needed.
} needs_finder;

// Appends a `need` for each mention in a CREATE statement. The names are in the task's arena.
void needs_find(needs_finder *f, const char *sql, buffer *found);

// Whether the connection has the collation, or its collation_needed callback supplies it.
bool needs_has_collation(task *t, const char *name);

#endif
