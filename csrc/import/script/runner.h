// The statement loop: plain INSERTs go to cached inserters, and all else to dispatch.c. It takes
// batches of records (record.h), and knows nothing of where they come from.
#ifndef IMPEXP_IMPORT_SCRIPT_RUNNER_H
#define IMPEXP_IMPORT_SCRIPT_RUNNER_H

#include "../../base/batch.h"
#include "inserters.h"
#include "state.h"

typedef struct runner {
  script script;
  const char *origin; // The other database that the script seems written for, or NULL.
  bool is_translated;
  inserter_cache inserters;
  sqlite3_stmt *to_real;
} runner;

// Runs the records in order, until the task fails or is cancelled.
void runner_run_batch(runner *r, const batch *b);

// For keys.run_again: runs a record that was held back. `context` is the runner.
void runner_run_again(void *context, const value *record);

// After the last batch, even of a failed task: checks that the script is whole and its foreign keys
// hold, and finalizes the runner's statements.
void runner_finish(runner *r);

#endif
