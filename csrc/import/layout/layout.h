// Where a table lies among the first rows of a file or a sheet, and whether it has a header.
//
// A reader adds its first rows to a zeroed sample, blank ones too, and then asks, in this order:
// layout_find_start (titles.c), layout_judge_header (header.c). Nothing here knows a format.
#ifndef IMPEXP_IMPORT_LAYOUT_LAYOUT_H
#define IMPEXP_IMPORT_LAYOUT_LAYOUT_H

#include "../reader.h"

#define LAYOUT_ROWS 100
#define LAYOUT_COLUMNS 64 // Those further right are counted, but not compared.

typedef enum cell_kind {
  CELL_EMPTY,
  CELL_MISSING, // A mark such as NA.
  CELL_TEXT,
  CELL_DATE, // Or a time, or other digits in groups.
  CELL_YEAR, // An integer that may be one.
  CELL_INTEGER,
  CELL_REAL,
} cell_kind;

ALWAYS_INLINE bool cell_is_number(cell_kind kind) { return kind >= CELL_YEAR; }
ALWAYS_INLINE bool cell_is_data(cell_kind kind) { return kind >= CELL_DATE; }

cell_kind layout_kind_of(const value *cell);

typedef struct layout_row {
  int64_t line;
  int fields;
  int used; // Up to the last cell that is filled.
  int filled, data, marked, known_names;
  bool starts_marked;
  bool counts_up; // Its integers are several, and each is one more than the last.
  uint8_t kinds[LAYOUT_COLUMNS];
} layout_row;

typedef struct layout_sample {
  const char *const *expected_names; // Set by the caller, as in a reader.
  layout_row rows[LAYOUT_ROWS];
  int count;
} layout_sample;

// The sample must have room. Cells may be text, numbers or NULL.
void layout_add_row(layout_sample *s, const value *cells, int count, int64_t line);

// The index of the first row from `from` on that is not blank, or else the count.
int layout_next_filled(const layout_sample *s, int from);

// The number of rows that are not blank, from `from` up to but not including `to`.
int layout_count_filled(const layout_sample *s, int from, int to);

// The commonest number of fields above 1 from that row on, or else 1. The later wins a tie.
int layout_width(const layout_sample *s, int from);

// Whether the row holds only words, above a column of numbers or dates.
bool layout_stands_out(const layout_sample *s, int row);

// Whether most of the rows below `row` have a number in that column, and none of the rest has text.
bool layout_is_number_column(const layout_sample *s, int row, int column);

typedef struct layout_start {
  int row;            // The table's first. What lies above is a title.
  int doubtful_row;   // If not 0, this one may as well be the first, and nothing tells.
  bool skips_records; // What lies above is more like a table of its own than like a title.
} layout_start;

layout_start layout_find_start(const layout_sample *s);

typedef enum header_verdict { HEADER_PRESENT, HEADER_DOUBTFUL, HEADER_ABSENT } header_verdict;

header_verdict layout_judge_header(const layout_sample *s, int row);

// Whether a row's first words are such as Total, which mark a footer if the row is among the last.
bool layout_is_total(const value *cells, int count);

#endif
