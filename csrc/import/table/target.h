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
  bool is_generated, is_not_null;
  const char *default_sql;     // NULL if it has none.
  sqlite3_stmt *default_value; // Prepared on first use.
} target_column;

// Zero it and set `task` and `options`. All of it lives in the task's arena.
typedef struct target {
  struct task *task;
  const table_options *options;
  bool is_not_in_main; // If the caller knows so, which spares a scan of the catalog.
  const char *schema, *name;
  bool exists; // From before this input.
  bool is_view;
  target_column *columns;
  const char **names; // Up to a NULL.
  int count;
  int rowid_column; // The INTEGER PRIMARY KEY, or -1.
  int found_count;  // Of its columns, before any was added.

  // For a new table: the column that was made from each of the input's, or -1.
  int *made_from;
  int made_from_count;
} target;

// Finds the table that the options name, and reads its columns if it exists. `schema` overrides
// theirs, unless it is NULL.
bool target_find(target *to, const char *schema);

// Reads them again, after a change to the table.
bool target_read_columns(target *to);

bool target_is_virtual(const target *to);
bool target_is_strict(const target *to);

void target_warn_of_unused_options(const target *to);

// The column that one of the input's goes to, or -1. Safe on the helper thread.
int target_column_for(const target *to, const reader *r, int input);

// Evaluates a column's default. Its bytes go to `memory`.
bool target_default(target *to, int column, arena *memory, value *v);

void target_close(target *to);

#endif
