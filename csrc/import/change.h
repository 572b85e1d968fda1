// One row or statement of the input, and how to run it so that it can be taken back whole.
#ifndef IMPEXP_IMPORT_CHANGE_H
#define IMPEXP_IMPORT_CHANGE_H

#include "inserter.h"

typedef struct change {
  int64_t number, line; // Its position among the input's records, and its line.
  const value *record;  // To run it again from, or NULL if it cannot be held back.
  const char *table;    // The one that it writes to, or "".
  bool is_insert;

  // Either parsed rows, or SQL.
  inserter *inserter;
  row_run rows;
  const char *sql;

  bool looks_for_conflict; // Asks for the next one.
  bool met_conflict;       // A row that was already there had one of its unique keys.
} change;

// The savepoint around one change. Zero it and set `task`.
typedef struct undo {
  task *task;
  sqlite3_stmt *open, *roll_back, *release;
  int64_t rows; // The task's count when it was opened.
} undo;

// Adds the rows that it changes to the task's count. Parsed rows go through `in`.
bool change_run(task *t, const change *c, inserter *in);

// A failed statement may leave part of its work: after OR FAIL, RAISE(FAIL) or a wrong type of key.
// These two go around it. undo_end takes all back unless `keeps`, and keeps the task's failure.
bool undo_begin(undo *u);
void undo_end(undo *u, bool keeps);

void undo_close(undo *u);

#endif
