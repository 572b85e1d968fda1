// A first pass over the whole input, which gathers the evidence for the guesses about values:
//
//   evidence.c      what each field shows
//   number_guess.c  a column's decimal mark, and whether its thousands are separated
//   date_guess.c    whether it holds dates, and in which order
//   type_guess.c    the type that keeps all of its values whole
#ifndef IMPEXP_IMPORT_TABLE_SURVEY_H
#define IMPEXP_IMPORT_TABLE_SURVEY_H

#include "date_guess.h"
#include "evidence.h"

typedef struct survey {
  struct reader *reader;
  const table_options *options;
  bool has_run;
  evidence columns[READER_MAX_COLUMNS];
  date_evidence *dates; // For each column, if dates are to be converted.

  unsigned seen_anywhere;
  bool marks_everything; // Numbers too, so FIELD_MARKED says nothing.
  // Whether some column of numbers leaves no doubt of it.
  bool has_decimal_dot, has_decimal_comma;
  bool groups_with_decimal_dot, groups_with_decimal_comma;
} survey;

// Does not read anything, so the guesses are defaults until survey_run.
void survey_init(survey *s, reader *r, const table_options *o);

// Reads to the end. Rows that cannot be stored fail the task, unless they are to be skipped.
bool survey_run(survey *s);

// Whether the input may be an export of ours, where what stands in quotes is text.
bool survey_trusts_quotes(const survey *s);

#endif
