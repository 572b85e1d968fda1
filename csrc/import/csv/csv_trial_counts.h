// What a trial of a dialect has counted.
#ifndef IMPEXP_IMPORT_CSV_CSV_TRIAL_COUNTS_H
#define IMPEXP_IMPORT_CSV_CSV_TRIAL_COUNTS_H

#include "csv_fields.h"

typedef struct csv_trial {
  csv_dialect dialect;
  int width;       // The commonest number of fields above 1, or else 1.
  int first_width; // That of the first row.
  bool first_has_data;

  // Rows. Blank ones and comments do not count.
  int64_t rows;
  int64_t even;      // Those with `width` fields.
  int64_t split;     // Those with several.
  int64_t faults;    // Those whose quotes make no sense.
  int64_t spanning;  // Those of several lines.
  int64_t with_data; // Those with a number.
  int64_t led_by_data;

  // Fields.
  int64_t fields, quoted;
  int64_t quoting_quotes; // Quoted, with a quote inside.
  int64_t bare_texts;     // Neither quoted nor numbers.
  int64_t numbers;
  int64_t mixed;            // Bare texts that hold one of the usual delimiters.
  int64_t spaced, unspaced; // Unquoted fields after a delimiter, by their first character.
} csv_trial;

#endif
