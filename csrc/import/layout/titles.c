// Finds the table's first row, below any titles and details.
#include "layout.h"

#define MOST_DETAILS 30 // Rows above a gap.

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

layout_start layout_find_start(const layout_sample *s) {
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
