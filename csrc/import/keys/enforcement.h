// The connection's switches for foreign keys, and what SQLite would do under each.
#ifndef IMPEXP_IMPORT_KEYS_ENFORCEMENT_H
#define IMPEXP_IMPORT_KEYS_ENFORCEMENT_H

#include "../change.h"

// Reads the switch, after setting it unless `setting` is -1. Unlike PRAGMA foreign_keys, this works
// inside a transaction.
bool enforcement_switch(sqlite3 *db, int setting);

// PRAGMA defer_foreign_keys. Turning it off makes SQLite forget every pending violation, also those
// of keys that are declared DEFERRED. It runs even if the task has failed.
void enforcement_defer(task *t, bool defers);

// Whether violations are pending, which would fail a COMMIT.
bool enforcement_has_pending(sqlite3 *db);

// Whether any key may be declared DEFERRED. It errs towards true.
bool enforcement_may_defer(task *t);

// These two leave the keys switched on.

// Whether the change compiles only without keys: a parent table or its unique index is not there.
bool enforcement_lacks_parent_table(task *t, const change *c);

// For an INSERT.
key_actions enforcement_actions(task *t, const change *c);

#endif
