// Rows that are arrays, under a header or not.
#ifndef IMPEXP_IMPORT_JSON_JSON_ARRAYS_H
#define IMPEXP_IMPORT_JSON_JSON_ARRAYS_H

#include "json_state.h"

// As json_read_object_row, for an array. A row of names leaves the line in `header` 0.
bool json_read_array_row(json_reader *j, json_cursor *c, value *header, int64_t line);

void json_arrays_report(const json_reader *j);

#endif
