// A first pass over the rows, so that types fit the values and a refusal comes before any output.
#ifndef IMPEXP_EXPORT_DIALECT_PROFILE_H
#define IMPEXP_EXPORT_DIALECT_PROFILE_H

#include "model.h"

// Widens the column's profile to take in one value.
void profile_add(column *c, const value *v);

// Reads all the rows, and fills in each column's profile.
void profile_table(transfer *x, table *t);

#endif
