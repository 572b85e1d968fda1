// Finds the table's first row, below any titles and details.
#include "layout.h"

#define MOST_DETAILS 30  // Rows above a gap.
#define FEWEST_RECORDS 3 // So many alike make a table, however long the one below is.

// A spreadsheet pads a title with empty fields.
static bool may_be_title(const layout_row *row, int width) {
  if (row->fields < width || !row->filled) return true;
  return row->filled * 2 <= width && row->kinds[0] != CELL_EMPTY && row->used < row->fields;
}

static bool names_known_columns(const layout_row *row) {
  return row->known_names * 2 > (row->filled < LAYOUT_COLUMNS ? row->filled : LAYOUT_COLUMNS);
}

// Details such as an account's number end at a blank row, and a header follows. Returns it, or 0.
static int find_header_below_gap(const layout_sample *s, int first) {
  int widest = 0;
  for (int i = first + 1; i < s->count && i <= MOST_DETAILS; i++) {
    const layout_row *row = &s->rows[i], *above = row - 1;
    if (above->filled > widest) widest = above->filled;
    if (above->filled || row->filled < 2 || row->fields < layout_width(s, i)) continue;
    if (!layout_stands_out(s, i) && !names_known_columns(row)) continue;
    // Rows as wide as the header are details only if they have no header of their own.
    if (row->filled > widest || (row->filled == widest && s->rows[first].data)) return i;
  }
  return 0;
}

static layout_start find_below_titles(const layout_sample *s) {
  const int first = layout_next_filled(s, 0);
  const layout_start at_top = {.row = first};
  if (first == s->count || s->rows[first].known_names == s->rows[first].filled) return at_top;
  int below_gap = find_header_below_gap(s, first);
  if (below_gap) return (layout_start){.row = below_gap};

  const int width = layout_width(s, first);
  int start = first;
  bool are_single = true;
  for (; start < s->count && may_be_title(&s->rows[start], width); start++)
    are_single &= s->rows[start].fields == 1 || !s->rows[start].filled;
  if (start == first || start == s->count) return at_top;

  const layout_row *row = &s->rows[start];
  // A header with short rows below it is no title.
  if (start > first + 1 && !are_single && row->data && layout_stands_out(s, first)) return at_top;
  bool has_gap = !row[-1].filled && (are_single || !cell_is_number(row->kinds[0]));
  bool is_far_wider = are_single && width > 2;
  bool is_below_count = are_single && s->rows[first].data && row->data == row->fields;
  bool heads_years =
      are_single && row->data && layout_judge_header(s, start) == HEADER_PRESENT && row->counts_up;
  if (has_gap || is_far_wider || is_below_count || heads_years || names_known_columns(row) ||
      layout_stands_out(s, start))
    return (layout_start){.row = start};
  return (layout_start){.row = first, .doubtful_row = are_single ? start : 0};
}

// Details are a label and its value. A record has more, or starts with a number or a date.
static bool is_record(const layout_row *row, const layout_row *above) {
  if (!row->data || row->filled < 2 || !above->filled || row->fields != above->fields) return false;
  return row->filled > 2 || cell_is_data(row->kinds[0]);
}

static bool are_alike(const layout_row *a, const layout_row *b) {
  for (int i = 0; i < LAYOUT_COLUMNS; i++)
    if (cell_is_data(a->kinds[i]) != cell_is_data(b->kinds[i])) return false;
  return true;
}

// A line or two that sum up a longer table are still a title.
static bool has_records_above(const layout_sample *s, int start) {
  int run = 0, longest = 0;
  for (int i = 1; i < start; i++) {
    const layout_row *row = &s->rows[i];
    if (!is_record(row, row - 1)) run = 0;
    else run = are_alike(row, row - 1) ? run + 1 : 1;
    if (run > longest) longest = run;
  }
  if (!longest) return false;
  const int first_below = layout_next_filled(s, start + 1);
  int end = first_below;
  while (end < s->count && s->rows[end].filled) end++;
  bool has_more_below = layout_next_filled(s, end) < s->count;
  if (has_more_below && !layout_stands_out(s, layout_next_filled(s, end))) end = s->count;
  return longest >= FEWEST_RECORDS || longest >= layout_count_filled(s, first_below, end);
}

layout_start layout_find_start(const layout_sample *s) {
  layout_start start = find_below_titles(s);
  start.skips_records = has_records_above(s, start.row);
  return start;
}
