// A field that is kept for a warning to quote.
#ifndef IMPEXP_IMPORT_TABLE_EXAMPLE_H
#define IMPEXP_IMPORT_TABLE_EXAMPLE_H

#include "../../base/utf8.h"
#include "../../base/value.h"

#define EXAMPLE_BYTES 40

typedef struct example {
  int64_t line; // 0 until there is one.
  char text[EXAMPLE_BYTES];
} example;

// Keeps the start of the first field that it is given.
ALWAYS_INLINE void example_keep(example *e, const value *field, int64_t line) {
  if (e->line) return;
  size_t size = utf8_truncate(field->bytes, field->size, EXAMPLE_BYTES - 1);
  if (size) memcpy(e->text, field->bytes, size);
  e->text[size] = 0;
  e->line = line;
}

#endif
