// Keeps the keys that the server will accept for these rows, and warns of the others.
#ifndef IMPEXP_EXPORT_DIALECT_KEYS_H
#define IMPEXP_EXPORT_DIALECT_KEYS_H

#include "model.h"

// Gives the columns of foreign keys the types that they refer to, where their values allow it.
void keys_match_types(transfer *x);

// Drops the keys that the server would refuse, once the dialect has fitted them to its limits.
void keys_check(transfer *x);

// Marks the foreign keys that some rows violate, and warns of them.
void keys_find_orphans(transfer *x);

#endif
