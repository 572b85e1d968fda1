// The table that rows go into: one that exists, or one made to fit them.
#ifndef IMPEXP_IMPORT_TABLE_TARGET_H
#define IMPEXP_IMPORT_TABLE_TARGET_H

#include "../../sql/affinity.h"
#include "../../sql/query.h"
#include "survey.h"

typedef struct target_column {
  const char *name;
  const char *type;
  column_kind kind;
  column_purpose purpose;
  bool is_generated;
  const char *default_sql;     // NULL if it has none.
  sqlite3_stmt *default_value; // Prepared on first use.
} target_column;

// Zero it and set `task` and `options`. All of it lives in the task's arena.
typedef struct target {
  struct task *task;
  const table_options *options;
  const char *schema, *name;
  bool exists, is_view;
  target_column *columns;
  const char **names; // Up to a NULL.
  int count;
  int rowid_column; // The INTEGER PRIMARY KEY, or -1.
} target;

// Finds the table that the options name, and reads its columns if it exists.
bool target_find(target *to);

// Creates it with the input's columns, in their order.
bool target_create(target *to, const survey *found);

// The column that a name in the input means, or -1. Safe on the helper thread.
int target_match(const target *to, const char *name);

// Evaluates a column's default. Its bytes go to `memory`.
bool target_default(target *to, int column, arena *memory, value *v);

void target_close(target *to);

#endif
