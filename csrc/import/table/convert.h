// Turns a field into the value that its column is to store. Runs on the helper thread.
#ifndef IMPEXP_IMPORT_TABLE_CONVERT_H
#define IMPEXP_IMPORT_TABLE_CONVERT_H

#include "../../sql/affinity.h"
#include "../reader.h"

typedef struct converter {
  const struct reader *reader;
  bool empty_is_null; // In a numeric column.
  tally rounded, nulled, unconverted;
} converter;

// Converts the batch's value number `index`. `point` is the column's decimal mark. Returns false
// for a number that SQLite would misread.
bool convert_field(converter *c, batch *b, size_t index, column_kind kind, char point,
                   int64_t line);

void convert_report(const converter *c, task *t);

#endif
