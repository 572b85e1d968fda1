// Lays each record's fields out as one row of the INSERT, converted. Runs on the helper thread.
//
// Three things are numbered here: the input's columns, the target's columns, and the places in a
// row, which are the columns that the INSERT lists.
#ifndef IMPEXP_IMPORT_TABLE_SHAPER_H
#define IMPEXP_IMPORT_TABLE_SHAPER_H

#include "convert.h"

typedef struct shaper {
  struct reader *reader;
  const struct target *target;
  const struct survey *survey;

  int width;                       // The number of places.
  int columns[READER_MAX_COLUMNS]; // For each place, the target's column.

  int mapped;                     // How many of the input's columns have their entries below.
  int places[READER_MAX_COLUMNS]; // For each, its place, or a negative reason why it has none.
  bool is_in_order;               // Each field is already in its place.

  value row[READER_MAX_COLUMNS]; // Where the fields are put in order.
  struct converter converter;
  tally generated;
} shaper;

// Chooses the INSERT's columns for a zeroed shaper, once the reader has begun. Fails the task if
// the header does not fit.
bool shaper_begin(shaper *s, reader *r, const target *to, const survey *found);

// The reader's records, each either rejected or with one value for each place.
feed shaper_feed(shaper *s);

// Warns of what was converted, and fails the task if no column was stored.
void shaper_report(const shaper *s);

#endif
