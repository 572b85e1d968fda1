// The rows of a sheet's XML, each as the cells that hold something.
#ifndef IMPEXP_IMPORT_XLSX_XLSX_SHEET_H
#define IMPEXP_IMPORT_XLSX_XLSX_SHEET_H

#include "../../base/batch.h"
#include "xlsx_text.h"

#define XLSX_LAST_COLUMN 16384
#define XLSX_LAST_ROW 1048576

// Cells that were read as NULL.
typedef struct xlsx_losses {
  int64_t count;
  int64_t row; // Of the first, as is the column.
  int column;
} xlsx_losses;

typedef struct xlsx_row {
  int64_t number;
  batch cells; // A value's `column` is the sheet's, from 1.
  xlsx_losses errors, formulas;
} xlsx_row;

typedef struct xlsx_range {
  int64_t first_row, last_row, first_column, last_column;
} xlsx_range;

// Zero it and set the first group, with the tokenizer's source.
typedef struct xlsx_sheet {
  xml_tokenizer tokenizer;
  xlsx_strings strings;
  const value *styles; // May be NULL.
  bool is_1904;
  xlsx_range range;
  bool gives_blank_rows; // Those that the XML lists.

  int stated_width; // By <dimension>, which many writers get wrong.
  int64_t row_number;
  bool is_in_data, has_ended;
  buffer content; // Of the cell that is being read.
} xlsx_sheet;

// Reads the next row of the range that counts. False at the end, or with the source's failure
// set for the row that was reached.
bool xlsx_sheet_next(xlsx_sheet *s, xlsx_row *row);

bool xlsx_sheet_rewind(xlsx_sheet *s);

void xlsx_sheet_free(xlsx_sheet *s);

// Such as B7.
typedef struct xlsx_cell_name {
  char text[32];
} xlsx_cell_name;

xlsx_cell_name xlsx_name_cell(int column, int64_t row);

#endif
