// Single values on their way to another server.
#ifndef IMPEXP_EXPORT_DIALECT_VALUES_H
#define IMPEXP_EXPORT_DIALECT_VALUES_H

#include "dialect.h"

// Why the server cannot take the value, or NULL.
const char *value_fault(const transfer *x, const value *v);

typedef struct scratch {
  char text[NUMBER_MAX + BUFFER_SLACK];
} scratch;

// A writer knows one byte of each column: its class, and above that the unit of its dates.
#define CLASS_BITS 4
_Static_assert(CLASS_UNDECLARED < BIT(CLASS_BITS), "a class must fit its bits");

ALWAYS_INLINE uint8_t kind_for_writer(const column *c) {
  return (uint8_t)(c->type.class | c->date_unit << CLASS_BITS);
}

ALWAYS_INLINE column_class class_of(const value *v, const formatter *f) {
  return (column_class)(f->layout.kinds[v->column] % BIT(CLASS_BITS));
}

// The value as its column holds it: a number as text among text, all as bytes among BLOBs, and a
// date in one spelling. The result may point into `room`.
value value_for_column(const value *v, const formatter *f, scratch *room);

#endif
