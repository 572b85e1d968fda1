// Chooses each column's type: the declared one if it holds every value, and else one that does.
#ifndef IMPEXP_EXPORT_DIALECT_TYPES_H
#define IMPEXP_EXPORT_DIALECT_TYPES_H

#include "model.h"

// The type that a declaration in SQLite asks for.
column_type type_declared(const char *declared);

// Whether a column of `type` would hold all the values.
bool type_holds(column_type type, const profile *p);

// Whether a column of `type` would hold some of the values in another storage class.
bool type_converts(column_type type, const profile *p);

// Sets c->type from its profile. Fails the task if the server cannot take one of the values.
void type_choose(transfer *x, const table *t, column *c);

#endif
