// A sheet as a table. xlsx_sheet.c gives its rows, xlsx_columns.c finds the table among the first
// of them, and xlsx_reader.c makes records of the rest.
#ifndef IMPEXP_IMPORT_XLSX_XLSX_STATE_H
#define IMPEXP_IMPORT_XLSX_XLSX_STATE_H

#include "../layout/layout.h"
#include "../text_reader.h"
#include "xlsx_sheet.h"

#define XLSX_GUESSED (-1)

typedef enum xlsx_gaps { GAPS_GUESSED, GAPS_SKIPPED, GAPS_KEPT } xlsx_gaps;

typedef struct xlsx_options {
  const char *strings;
  const value *styles;
  bool is_1904, keeps_cells;
  bool is_own, has_filter; // As exportXlsx wrote it, which puts a filter on a header.
  xlsx_gaps empty_rows;
  int64_t first_row, last_row, first_column, last_column; // 0 unless given.
  int64_t header, skip_rows, skip_footer;                 // Or XLSX_GUESSED.
  option_list null_texts;
  // These ask for text to be read as a number or a date.
  char decimal_mark;
  const char *thousands, *currency, *dates;
} xlsx_options;

// All that is zeroed for each pass.
typedef struct xlsx_pass {
  int64_t rows_read, rows_taken; // The difference waits in the queue.
  int64_t last_line, total_line;
  const xlsx_row *next_row; // Taken, but waiting for the empty rows above it.
  tally empty_rows;
  xlsx_losses errors, formulas;
} xlsx_pass;

typedef struct xlsx_reader {
  text_reader text;
  xlsx_options options;
  bool reads_numbers, reads_dates; // From text.
  xlsx_sheet sheet;
  buffer queue; // A ring of xlsx_row, which holds back as many as skipFooter leaves out.

  // Settled before the first pass.
  bool is_settled;
  int rows_above; // Titles and the header, without blank rows.
  tally titles;
  header_verdict verdict;
  // For each column of the sheet, 1 more than the reader's, or 0 if it is not in the table.
  uint16_t places[XLSX_LAST_COLUMN + 1];

  xlsx_pass pass;
} xlsx_reader;

// These report a failure in the source.

// Leaves the sheet at its start.
bool xlsx_find_columns(xlsx_reader *x);

// Takes a column of the sheet into the table.
bool xlsx_add_column(xlsx_reader *x, int column, xml_string name, int64_t line);

// Whether a cell needs a column. Beside a header, empty text does not.
ALWAYS_INLINE bool xlsx_needs_column(const xlsx_reader *x, const value *cell) {
  if (cell->type == VALUE_TEXT) return cell->size || x->text.base.is_positional;
  return cell->type != VALUE_NULL;
}

#endif
