// Reads rows in a dialect, only to count how well it fits them.
#ifndef IMPEXP_IMPORT_CSV_CSV_TRIAL_H
#define IMPEXP_IMPORT_CSV_CSV_TRIAL_H

#include "csv_state.h"

typedef enum trial_extent { TRY_FIRST_ROWS, TRY_ALL_ROWS } trial_extent;

// The source must be at the end of the preamble, and is left there.
csv_trial csv_try(csv_reader *c, csv_dialect d, trial_extent extent);

// Otherwise it is one column, with the delimiter here and there.
bool csv_makes_table(const csv_trial *t);

ALWAYS_INLINE int64_t csv_trial_damage(const csv_trial *t) { return t->faults + t->rows - t->even; }

#endif
