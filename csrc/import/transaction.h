// Makes an import all or nothing, inside the caller's transaction if there is one. Zero it and set
// `task`, and `schema` if the import writes to no other.
#ifndef IMPEXP_IMPORT_TRANSACTION_H
#define IMPEXP_IMPORT_TRANSACTION_H

#include "../sql/query.h"

typedef struct transaction {
  task *task;
  const char *schema;
  bool is_rehearsal; // It is rolled back even if all went well.
  bool is_open, is_nested;
  buffer unjournaled; // The names of the databases that go back to journal_mode=OFF afterwards.
} transaction;

// Does nothing if it is already open.
bool transaction_begin(transaction *x);

// Whether SQLite has rolled everything back, as it does for OR ROLLBACK and for an interrupted
// write.
bool transaction_is_lost(const transaction *x);

// Commits if the task is sound, and otherwise rolls back.
bool transaction_end(transaction *x);

#endif
