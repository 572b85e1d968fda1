// Turns a row's nodes into the fields of a record. A column below an element that repeats in any
// row is a JSON array, with one item for each such element, so that the columns of one element
// stay in step.
#ifndef IMPEXP_IMPORT_XML_XML_COLUMNS_H
#define IMPEXP_IMPORT_XML_XML_COLUMNS_H

#include "../tally.h"
#include "xml_row.h"

// Zero it and set the reader. It lasts from one pass to the next.
typedef struct xml_columns {
  struct reader *reader;
  int64_t serial; // Grows with each node, so that no two rows or nodes share a number.
  struct {
    int64_t row;
    int path;
  } claims[READER_MAX_COLUMNS]; // Who last had each column.
  int64_t first_repeat_line;    // Or 0.
  bool are_arrays_stale;
  buffer arrays;        // The paths, as ints, that have a column of arrays.
  buffer text, scratch; // For names and JSON, and for the row's values.
  tally markup;         // The caller zeroes it for each pass.
} xml_columns;

// Gives the row's values their columns, or sets its problem, in which case the row has changed
// nothing. False with the reader's failure set.
bool xml_columns_assign(xml_columns *c, xml_row *row);

// Takes all columns away again, and keeps what was learned about the paths.
void xml_columns_forget(xml_columns *c, xml_row *row);

void xml_columns_report(const xml_columns *c, const xml_row *row);
void xml_columns_free(xml_columns *c);

#endif
