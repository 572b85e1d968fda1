// An import never deletes a row to take it back. Where rows turn out to be orphans that are to be
// skipped, it rolls everything back and starts over, holding those rows back.
#ifndef IMPEXP_IMPORT_KEYS_ATTEMPTS_H
#define IMPEXP_IMPORT_KEYS_ATTEMPTS_H

#include "ledger.h"

// What one attempt leaves for the next.
typedef struct attempts {
  ledger ledger;
  bool skips;
  int made;
  bool wants_another; // The task's failure only serves to end this attempt.
  // The orphans could not be traced to records, so SQLite is to judge each record by itself.
  bool holds_all_back;
  bool leaves_deferred;  // To the COMMIT of the caller, who may still supply the parents.
  bool keeps_indexes;    // In place, since an attempt that set them aside has failed.
  failure verdict;       // Without `skips`, that attempt only looks for the line of this failure.
  int64_t blamed_number; // Of the record that the verdict was traced to, or -1.
  int64_t next_suspect;  // The number of the next record to hold back.
} attempts;

void attempts_begin(attempts *a, task *t, bool skips);

// Whether an earlier attempt found fault with the record. Ask in the order of the input.
bool attempts_suspect(attempts *a, int64_t number);

// Notes that a record wrote to a table while the keys were postponed. `rowid` may be a VALUE_NULL.
void attempts_note_origin(attempts *a, const char *table, value rowid, int64_t number,
                          int64_t line);

// Fails the task for the orphans in the ledger, and plans the next attempt if one would help. With
// `is_repeatable`, that is also worth it for an error's line. Otherwise the line may be
// `first_line`.
void attempts_blame(attempts *a, int64_t first_line, bool is_repeatable);

// Fails the task, only so that this attempt is rolled back and another follows.
void attempts_ask_for_another(attempts *a);

// Call it once an attempt has committed or rolled back. If another is due, clears the task's
// failure, warnings and counts, and returns true.
bool attempts_start_over(attempts *a);

void attempts_end(attempts *a);

#endif
