// Splits one CSV record into fields: RFC 4180, and the departures from it that lose nothing.
#ifndef IMPEXP_IMPORT_CSV_CSV_FIELDS_H
#define IMPEXP_IMPORT_CSV_CSV_FIELDS_H

#include "../reader.h"

#define CSV_RECORD_BYTES (64 * 1024 * 1024)

typedef struct csv_syntax {
  char delimiter;
  bool skips; // A quote that never closes rejects its record, rather than failing the source.
  tally stray_quotes; // Fields that start with a quote and go on after the closing one.
} csv_syntax;

// A record_parser's work. Every field is text; an empty line has one, which is empty.
parse_result csv_read_fields(csv_syntax *syntax, source *s, batch *into, value *header);

ALWAYS_INLINE bool csv_is_empty(const value *field) {
  return !field->size && !(field->flags & FIELD_QUOTED);
}

#endif
