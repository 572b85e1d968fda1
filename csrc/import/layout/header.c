// Whether a row names the columns below it: each cell is compared with its column.
#include "layout.h"

typedef struct column_counts {
  int texts, dates, years, numbers, reals;
} column_counts;

static column_counts count_below(const layout_sample *s, int row, int column) {
  column_counts n = {0};
  int width = layout_width(s, row);
  for (int i = row + 1; i < s->count; i++) {
    // In a row of another width, the cells may have shifted.
    if (s->rows[i].fields != width && s->rows[i].fields != s->rows[row].fields) continue;
    cell_kind kind = s->rows[i].kinds[column];
    n.texts += kind == CELL_TEXT;
    n.dates += kind == CELL_DATE;
    n.years += kind == CELL_YEAR;
    n.reals += kind == CELL_REAL;
    n.numbers += cell_is_number(kind);
  }
  return n;
}

static bool is_mostly_data(column_counts n) { return n.numbers + n.dates > n.texts; }

bool layout_is_number_column(const layout_sample *s, int row, int column) {
  column_counts n = count_below(s, row, column);
  return n.numbers && !n.texts && !n.dates;
}

bool layout_stands_out(const layout_sample *s, int row) {
  if (row >= s->count || s->rows[row].data) return false;
  for (int i = 0; i < s->rows[row].used && i < LAYOUT_COLUMNS; i++)
    if (s->rows[row].kinds[i] == CELL_TEXT && is_mostly_data(count_below(s, row, i))) return true;
  return false;
}

// For a number or a date: whether its column has others of its kind.
static bool is_like_column(cell_kind kind, column_counts n) {
  if (kind == CELL_DATE) return n.dates > 0;
  if (kind == CELL_YEAR) return n.years > 0;
  return kind == CELL_REAL ? n.reals > 0 : n.numbers > 0;
}

// Columns may be numbered, as in id,1,2,3, or 0,1,2 above measurements.
static bool numbers_columns(const layout_sample *s, int row) {
  const layout_row *r = &s->rows[row];
  if (!r->counts_up) return false;
  if (r->kinds[0] == CELL_EMPTY) return true;
  if (r->kinds[0] == CELL_TEXT) return r->data > 2;
  return r->data == r->fields && count_below(s, row, 0).reals > 0;
}

// With no rows to compare it with, a row that holds such as 2.5 is more likely a record than names.
static bool has_bare_fraction(const layout_row *r) {
  return r->marked < r->filled && memchr(r->kinds, CELL_REAL, LAYOUT_COLUMNS);
}

header_verdict layout_judge_header(const layout_sample *s, int row) {
  const layout_row *r = &s->rows[row];
  if (!r->data || r->known_names * 2 > r->filled) return HEADER_PRESENT;
  header_verdict as_names = r->data == r->filled ? HEADER_DOUBTFUL : HEADER_PRESENT;
  if (layout_next_filled(s, row + 1) == s->count)
    return has_bare_fraction(r) ? HEADER_ABSENT : as_names;
  if (numbers_columns(s, row)) return as_names;
  int alike = 0, unlike = 0;
  for (int i = 0; i < r->used && i < LAYOUT_COLUMNS; i++) {
    column_counts below = count_below(s, row, i);
    if (r->kinds[i] == CELL_TEXT && is_mostly_data(below)) return HEADER_PRESENT;
    if (!cell_is_data(r->kinds[i])) continue;
    if (is_like_column(r->kinds[i], below)) alike++;
    else unlike++;
  }
  return alike && alike >= unlike ? HEADER_ABSENT : as_names;
}
