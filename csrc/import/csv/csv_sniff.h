// Guesses a CSV file's layout from its first rows.
#ifndef IMPEXP_IMPORT_CSV_CSV_SNIFF_H
#define IMPEXP_IMPORT_CSV_CSV_SNIFF_H

#include "csv_fields.h"

// These look at the reader's window without moving it, and fail its source where there is no
// telling.

char csv_guess_delimiter(text_reader *r);

// The number of records above the header.
int csv_count_titles(text_reader *r, char delimiter);

// Whether every row ends in a delimiter, after `columns` fields.
bool csv_rows_end_in_delimiter(text_reader *r, char delimiter, int columns);

#endif
