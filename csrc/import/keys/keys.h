// Runs an import's changes so that foreign keys hold at its end, in whatever order the rows come.
//
// SQLite enforces the keys as the connection has them, and while no change trips one that is all.
// A change that does may only have come before its parent. There are then two ways on:
//
// - Postponing. The rest runs in the order of the input, as under PRAGMA defer_foreign_keys, and
//   orphans.h gives the verdict at the end. The order matters: it decides rowids, which duplicate
//   wins and what triggers see, and rows that refer to each other fit no other.
// - Holding back. The change is put aside and tried again later, with SQLite enforcing the keys.
//   That is for the records that an earlier attempt blamed (attempts.h), and for a transaction that
//   has pending violations, because to end a deferral would make SQLite forget those.
//
// Inside the caller's transaction, a violation that SQLite defers is left to the caller's COMMIT.
#ifndef IMPEXP_IMPORT_KEYS_KEYS_H
#define IMPEXP_IMPORT_KEYS_KEYS_H

#include "state.h"

typedef enum change_result { CHANGE_FAILED, CHANGE_MADE, CHANGE_HELD } change_result;

void keys_begin(keys *k);

// Says that all changes are rows for this table, inside a transaction that is open by now.
void keys_expect_table(keys *k, inserter *in, bool is_new);

// Postpones the keys before parents are deleted without them. No violation may be pending.
bool keys_postpone(keys *k);

// Runs a change inside the open transaction. Where rows are skipped, one that fails leaves nothing.
change_result keys_apply(keys *k, change *c);

// Tries to add a run of rows, of which the first has the number given, faster than one by one and
// with the same effect. If it returns false while the task is sound, none was added.
bool keys_try_run(keys *k, inserter *in, row_run rows, int64_t first_number);

// Gives the records that are held back their last try. Call it before anything that could see them.
void keys_settle(keys *k);

// Settles, and fails the task if the postponed keys do not hold. Call it before the commit.
void keys_finish(keys *k);

// Restores the connection's settings. Call it once the transaction has ended, if keys_begin ran.
void keys_end(keys *k);

// For a script: its PRAGMA foreign_keys, and its PRAGMA defer_foreign_keys. The second returns
// false where it would make SQLite forget a pending violation.
void keys_set(keys *k, bool on);
bool keys_set_deferring(keys *k, bool defers);

// Ends the postponing without a verdict, before a rollback to where it had not begun.
void keys_resume(keys *k);

// Ends the postponing if the keys hold. Call it before a table is renamed, because the old orphans
// are known by the names of their tables.
void keys_resume_if_sound(keys *k);

// Takes the postponing up again, before a rollback to where it had not ended.
void keys_postpone_again(keys *k);

#endif
