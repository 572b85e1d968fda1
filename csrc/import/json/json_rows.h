// Reads one row, and finds the column of each of its values.
#ifndef IMPEXP_IMPORT_JSON_JSON_ROWS_H
#define IMPEXP_IMPORT_JSON_JSON_ROWS_H

#include "json_state.h"

// Notes where a row starts, and returns its line.
ALWAYS_INLINE int64_t json_begin_row(json_reader *j, json_cursor *c) {
  json_peek(c);
  j->pass.row_start = c->p;
  j->pass.attempts++;
  return source_line_at(c->source, c->p);
}

// These add a record's values and set its line in `header`.

// The object at the cursor, which starts on that line.
bool json_read_object_row(json_reader *j, json_cursor *c, value *header, int64_t line);

// A member of an object, whose name goes to the column that the option keyColumn names.
bool json_read_keyed_row(json_reader *j, json_cursor *c, value *header);

// The column for the next name of a header, which may repeat one. -1 on failure.
int json_find_header_column(json_reader *j, const value *name);

// Where rows may be skipped, a line that goes on after its row is broken as a whole.
bool json_check_line_ends(json_reader *j, json_cursor *c);

#endif
