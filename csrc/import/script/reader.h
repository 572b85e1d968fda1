// Splits a SQL script into statements, and reads the literals of plain INSERTs itself.
#ifndef IMPEXP_IMPORT_SCRIPT_READER_H
#define IMPEXP_IMPORT_SCRIPT_READER_H

#include "../feed.h"

// A record's first value is text that ends in NUL: the whole statement, or the start of a plain
// INSERT. For an INSERT that value's `column` is the length up to VALUES, the header's `column` is
// the number of columns, and the literals follow.
enum {
  RECORD_INSERT = 1,
  RECORD_SAME_HEAD = 2,   // As the INSERT just before it, with as many columns.
  RECORD_HAS_DECIMAL = 4, // Some numbers are VALUE_DECIMAL, for the host to convert.
};

// How much of a statement an error shows.
#define STATEMENT_EXCERPT 80

typedef struct script_reader {
  source *source;
  buffer head;      // Of the last statement, if it was a plain INSERT, with its VALUES.
  size_t head_size; // Without it.
  size_t columns;
} script_reader;

parse_result script_parse_statement(void *reader, batch *into, value *header);

#endif
