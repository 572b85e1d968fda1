// A statement as a record of a batch: what a reader hands to the runner.
#ifndef IMPEXP_IMPORT_SCRIPT_RECORD_H
#define IMPEXP_IMPORT_SCRIPT_RECORD_H

#include "../../base/batch.h"

// A record is a header, whose `integer` is the line, then text that ends in NUL, then any literals.
// The text is the whole statement, or the start of a plain INSERT. For such an INSERT, the text's
// `column` is its length up to VALUES, and the header's `column` is the number of columns.
// A text whose `column` is 0 is the head and no more, and may be of any length.
enum {
  RECORD_INSERT = 1,
  RECORD_SAME_HEAD = 2,   // As the INSERT just before it, with as many columns.
  RECORD_HAS_DECIMAL = 4, // Some numbers are VALUE_DECIMAL, for the host to convert.
  // Only a translated dump has these.
  RECORD_KEEPS_OLDER = 8, // A row that repeats a unique key is passed over.
  RECORD_UNCOUNTED = 16,  // The rows that the statement changes are none of the dump's.
  RECORD_REPLACES = 32,   // The statement runs as under the option dropExisting.
};

// How much of a statement an error shows.
#define STATEMENT_EXCERPT 80

ALWAYS_INLINE const value *record_text(const value *record) { return record + 1; }
ALWAYS_INLINE const char *record_sql(const value *record) { return record_text(record)->bytes; }

// Where the literals start, counted from the header.
#define RECORD_FIRST_LITERAL 2

#endif
