// Stores shaped records in the target table.
#ifndef IMPEXP_IMPORT_TABLE_STORER_H
#define IMPEXP_IMPORT_TABLE_STORER_H

#include "../keys/keys.h"
#include "invented_keys.h"
#include "replacements.h"

// Zero it and set the first four.
typedef struct storer {
  struct target *target;
  struct shaper *shaper;
  struct attempts *attempts;
  struct invented_keys *invented_keys;

  struct task *task;
  struct inserter inserter;
  struct keys keys;
  struct replacements replacements;
  int64_t number;  // Of the current record.
  int64_t offered; // Rows that SQLite took without an error.
} storer;

// Reads the shaper's input to its end and stores it, inside the open transaction.
void storer_run(storer *s, const transaction *x);

// Call it once the transaction has ended, whether or not the storer has run.
void storer_end(storer *s);

#endif
