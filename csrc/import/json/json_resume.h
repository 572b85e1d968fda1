// Where to go on reading after a row that is not valid JSON, or not a row.
#ifndef IMPEXP_IMPORT_JSON_JSON_RESUME_H
#define IMPEXP_IMPORT_JSON_JSON_RESUME_H

#include "../../io/source.h"

// Each takes the start of the bad row, and returns a place after it: the window's end if there is
// none before that.

// Among objects that follow each other, usually one a line.
const char *json_resume_in_lines(const source *s, const char *row);

// In an array: the comma or bracket after the row, or the next row where this one lacks its closing
// brace. NULL if the row's end cannot be told.
const char *json_resume_in_array(const source *s, const char *row);

// Whether an input that starts with '[' is JSON lines all the same, with a bad first line.
bool json_starts_with_stray_array(const source *s, const char *start);

#endif
