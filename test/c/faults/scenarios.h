// A small job of each kind. It runs on main.db, beside the files "in" and "out".
#ifndef TEST_SCENARIOS_H
#define TEST_SCENARIOS_H

#include "../support/harness.h"

typedef struct scenario {
  const char *name;
  const char *database; // SQL that fills main.db.
  const char *session;  // SQL that runs on each connection before the fault.
  const char *input;    // The content of "in".
  size_t input_size;    // If that holds NULs.
  const char *source;   // Or SQL that makes it a database.

  // The work is a job, or statements, or else loading the extension.
  const setting *job;
  const char *sql;
  const char *refusal; // What the statements return for a failure that is not a SQL error.

  bool is_gzip; // The input is packed first.
  bool has_extras, is_defensive;
  bool drops_temporary;   // Just after that, a lack of memory leaves the ROLLBACK to the caller.
  bool has_small_batches; // Which start the helper thread.
  bool fills_late;        // The indexes of the table x.
} scenario;

// Ends with one that has no name.
extern const scenario scenarios[];

#endif
