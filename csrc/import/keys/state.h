// Where an import stands with its foreign keys. keys.h explains the terms.
#ifndef IMPEXP_IMPORT_KEYS_STATE_H
#define IMPEXP_IMPORT_KEYS_STATE_H

#include "../change.h"
#include "../transaction.h"
#include "attempts.h"
#include "backlog.h"

// Zero it, set the first two and call keys_begin. The next two must be set before any change.
typedef struct keys {
  attempts *attempts;
  const transaction *transaction;
  // Runs a record that was held back just as the first time, through keys_apply.
  void (*run_again)(void *owner, const value *record);
  void *owner;

  task *task;
  undo undo;
  backlog backlog;
  bool was_on, is_on; // The connection's setting, and the script's.
  bool was_deferring; // The same for PRAGMA defer_foreign_keys. Read when first needed.
  bool is_deferring, knows_deferring;
  bool may_defer, knows_may_defer; // Whether a key may be declared DEFERRED.
  bool is_one_table;
  bool tries_postponing; // Even what the caller's transaction would defer.
  bool is_postponed;
  bool has_lost_parents; // Rows were deleted with the keys off, and only the verdict can tell.
  int64_t postponed_line;
  enum { FIRST_TRY, RETRY, LAST_TRY } phase;
  bool trips_again;
  int64_t reordered, first_reordered_line;
} keys;

#endif
