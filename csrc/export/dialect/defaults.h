// Recognises the defaults that translate: constants and the current time.
#ifndef IMPEXP_EXPORT_DIALECT_DEFAULTS_H
#define IMPEXP_EXPORT_DIALECT_DEFAULTS_H

#include "model.h"

// Before the column's type is chosen. A constant counts as one of the column's values.
void default_read(transfer *x, const table *t, column *c);

// Once the type is settled. Leaves out a current time that the type cannot hold.
void default_check(transfer *x, const table *t, column *c);

#endif
