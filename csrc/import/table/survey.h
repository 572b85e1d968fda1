// A first pass over the whole input, to find its columns' types and decimal marks.
#ifndef IMPEXP_IMPORT_TABLE_SURVEY_H
#define IMPEXP_IMPORT_TABLE_SURVEY_H

#include "../reader.h"
#include "table_options.h"

typedef struct survey {
  struct reader *reader;
  const table_options *options;
  char point;                        // From the option decimal, or 0.
  uint16_t seen[READER_MAX_COLUMNS]; // The kinds of field in each column.
  uint16_t seen_anywhere;
  bool has_decimal_comma;
  bool marks_everything; // Numbers too, so FIELD_MARKED says nothing.
} survey;

// Does not read anything, so the answers below are defaults until survey_run.
void survey_init(survey *s, reader *r, const table_options *o);

// Reads to the end. Rows that cannot be stored fail the task, unless they are to be skipped.
bool survey_run(survey *s);

// A column's decimal mark.
char survey_point(const survey *s, int column);

// The declared type that keeps every value of a column whole. Warns where numbers stay text.
const char *survey_type(const survey *s, int column, const char *name);

#endif
