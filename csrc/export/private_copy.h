// SQLite cannot even scan a WITHOUT ROWID table whose key has a collation that it lacks, and a
// collation cannot be taken off a connection while a statement runs, as ours always does. So such a
// table is read from a temporary copy, on a connection of our own. The stand-ins there never order
// anything: a scan compares nothing, and a query that does compare fails.
#ifndef IMPEXP_EXPORT_PRIVATE_COPY_H
#define IMPEXP_EXPORT_PRIVATE_COPY_H

#include "../base/sqlite.h"
#include "../base/task.h"

// Zero it. Pass every call the same task.
typedef struct private_copy {
  struct copy_state *state; // NULL until a query needs the copy.
} private_copy;

// Compiles the first statement of `sql`, on the task's connection if that can read its tables and
// otherwise on the copy. The caller finalizes it. `rest` may be NULL.
sqlite3_stmt *private_copy_prepare(private_copy *c, task *t, const char *sql, const char **rest);

// Call after stepping a statement from private_copy_prepare, and before trusting its rows. Fails
// the task if a stand-in was asked, and gives a failure on the copy its message.
bool private_copy_check(private_copy *c, task *t, sqlite3_stmt *statement);

// As query_integer.
int64_t private_copy_integer(private_copy *c, task *t, const char *format, ...);

// Its statements must be finalized. The next query that needs a copy makes a new one.
void private_copy_close(private_copy *c);

#endif
