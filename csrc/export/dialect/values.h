// Single values on their way to another server.
#ifndef IMPEXP_EXPORT_DIALECT_VALUES_H
#define IMPEXP_EXPORT_DIALECT_VALUES_H

#include "dialect.h"

// Why the server cannot take the value, or NULL.
const char *value_fault(const transfer *x, const value *v);

typedef struct scratch {
  char text[NUMBER_MAX + BUFFER_SLACK];
} scratch;

ALWAYS_INLINE column_class class_of(const value *v, const formatter *f) {
  return (column_class)f->layout.kinds[v->column];
}

// The value as its column holds it: a number as text among text, all as bytes among BLOBs, and a
// date in one spelling. The result may point into `room`.
value value_for_class(const value *v, column_class class, scratch *room);

#endif
