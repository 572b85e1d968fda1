// Splits a SQL script into statements, and reads the literals of plain INSERTs itself.
#ifndef IMPEXP_IMPORT_SCRIPT_READER_H
#define IMPEXP_IMPORT_SCRIPT_READER_H

#include "../text_records.h"
#include "record.h"

typedef struct script_reader {
  source *source;
  buffer head;      // Of the last statement, if it was a plain INSERT, with its VALUES.
  size_t head_size; // Without it.
  size_t columns;
} script_reader;

parse_result script_parse_statement(void *reader, batch *into, value *header);

#endif
