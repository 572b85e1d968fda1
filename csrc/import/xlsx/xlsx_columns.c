// Finds the table among a sheet's first rows: titles, the header, and the columns that it covers.
#include <stdio.h>
#include <stdlib.h>

#include "../../base/number.h"
#include "xlsx_state.h"

typedef struct sample {
  xlsx_row rows[LAYOUT_ROWS]; // A gap of any height is one row without cells.
  int count;
  layout_sample layout;
  bool is_used[XLSX_LAST_COLUMN + 1];
  int ranks[XLSX_LAST_COLUMN + 1]; // Among the columns that are used.
  value cells[XLSX_LAST_COLUMN + 1];
} sample;

static void read_sample(xlsx_reader *x, sample *s) {
  // One place is kept free for a gap.
  while (s->count < LAYOUT_ROWS - 1 && xlsx_sheet_next(&x->sheet, &s->rows[s->count])) {
    xlsx_row *row = &s->rows[s->count++];
    if (s->count == 1 || row->number == row[-1].number + 1) continue;
    row[1] = *row;
    *row = (xlsx_row){.number = row[1].number - 1};
    s->count++;
  }
  // The footer is no part of the table, where the sample reaches it.
  for (int64_t left = x->sheet.has_ended ? x->options.skip_footer : 0; left > 0 && s->count > 1;)
    left -= batch_count(&s->rows[--s->count].cells) > 0;
}

#define FOR_EACH_CELL(cell, row)                                                                   \
  for (const value *cell = batch_values(&(row)->cells);                                            \
       cell && cell < batch_values(&(row)->cells) + batch_count(&(row)->cells); cell++)

static void mark_used(const xlsx_reader *x, sample *s, int first_row) {
  memset(s->is_used, 0, sizeof s->is_used);
  for (int i = first_row; i < s->count; i++)
    FOR_EACH_CELL(cell, &s->rows[i]) s->is_used[cell->column] |= xlsx_needs_column(x, cell);
}

// A header may leave the corner above the rows' labels empty. Over two columns, that is a lone
// cell.
static bool is_beside_corner(const sample *s, int row, int rank, int width) {
  return width == 2 && rank == 1 && row + 1 < s->count && batch_count(&s->rows[row + 1].cells) > 1;
}

// Empty columns are left out, and a lone cell counts as a row of one field wherever it stands.
static void describe_rows(const xlsx_reader *x, sample *s) {
  mark_used(x, s, 0);
  int width = 0;
  for (int column = 1; column <= XLSX_LAST_COLUMN; column++)
    if (s->is_used[column]) s->ranks[column] = width++;
  s->layout.expected_names = x->text.base.expected_names;
  for (int i = 0; i < s->count; i++) {
    for (int rank = 0; rank < width; rank++) s->cells[rank] = value_null();
    int filled = 0, last = 0;
    FOR_EACH_CELL(cell, &s->rows[i]) {
      if (!xlsx_needs_column(x, cell)) continue;
      last = s->ranks[cell->column];
      s->cells[last] = *cell;
      filled++;
    }
    if (filled == 1 && !is_beside_corner(s, i, last, width))
      layout_add_row(&s->layout, s->cells + last, 1, s->rows[i].number);
    else layout_add_row(&s->layout, s->cells, width, s->rows[i].number);
  }
}

// The index in the sample of the table's first row.
static int find_start(xlsx_reader *x, const sample *s) {
  const xlsx_options *o = &x->options;
  const layout_sample *layout = &s->layout;
  if (o->skip_rows != XLSX_GUESSED || o->first_row || !o->header) return 0;
  layout_start start = layout_find_start(layout);
  if (start.row == s->count) return 0;
  if (start.skips_records) {
    const int64_t line = s->rows[start.row].number;
    fail_at(x->text.base.failure, FAIL_AMBIGUOUS, line,
            "a second table seems to start here; set the option skipRows to %lld to read from "
            "here, or the option range to read the rows above",
            (long long)(line - 1));
    return 0;
  }
  const int row = start.doubtful_row ? start.doubtful_row : start.row;
  const int above = layout_count_filled(layout, 0, row);
  const int below = layout_count_filled(layout, row, s->count);
  // A list with a note beside one of its items is no title.
  bool is_list =
      layout_count_filled(layout, row + 1, s->count) && layout_width(layout, row + 1) == 1;
  if ((is_list || above > below) && !layout_stands_out(layout, row) &&
      !layout->rows[row].known_names)
    return layout_next_filled(layout, 0);
  return row;
}

bool xlsx_add_column(xlsx_reader *x, int column, xml_string name, int64_t line) {
  reader *r = &x->text.base;
  char made_up[sizeof "column_-2147483648"];
  if (r->is_positional) {
    int size = snprintf(made_up, sizeof made_up, "column_%d", r->columns + 1);
    name = (xml_string){made_up, (size_t)size};
  }
  int added = reader_add_column(r, name.bytes, name.size, line);
  if (added < 0) return false;
  if (x->options.keeps_cells) r->types[added] = "";
  x->places[column] = (uint16_t)(added + 1);
  return true;
}

// Without names, only its position tells a column, so the empty ones among the others count.
static void fill_gaps(const xlsx_reader *x, sample *s) {
  const xlsx_options *o = &x->options;
  int64_t first = 1, last = XLSX_LAST_COLUMN, expected = 0;
  while (last > 0 && !s->is_used[last]) last--;
  while (first < last && !s->is_used[first]) first++;
  if (!last) return;
  for (const char *const *name = x->text.base.expected_names; name && *name; name++) expected++;
  if (last <= expected) first = 1;
  if (o->first_column > 0) first = o->first_column;
  if (o->last_column > 0 && o->last_column < XLSX_LAST_COLUMN) last = o->last_column;
  if (last - first >= READER_MAX_COLUMNS && !expected) return;
  for (int64_t column = first; column <= last; column++) s->is_used[column] = true;
}

// A column of nothing but NULL has no cell.
static void mark_stated(const xlsx_reader *x, sample *s) {
  const xlsx_range *range = &x->sheet.range;
  for (int column = 1; column <= x->sheet.stated_width; column++)
    s->is_used[column] = column >= range->first_column && column <= range->last_column;
}

static xml_string spell_name(const value *cell, char *room) {
  if (cell->type == VALUE_TEXT) return (xml_string){cell->bytes, cell->size};
  const char *end = room;
  if (cell->type == VALUE_INTEGER) end = number_format_integer(room, cell->integer);
  if (cell->type == VALUE_REAL) end = number_format_real(room, cell->real);
  return (xml_string){room, (size_t)(end - room)};
}

static void add_columns(xlsx_reader *x, sample *s, int start) {
  const reader *r = &x->text.base;
  mark_used(x, s, start);
  for (int column = 1; column <= XLSX_LAST_COLUMN; column++) s->cells[column] = value_null();
  if (r->is_positional) fill_gaps(x, s);
  else FOR_EACH_CELL(cell, &s->rows[start]) s->cells[cell->column] = *cell;
  if (x->options.is_own) mark_stated(x, s);
  char room[NUMBER_MAX];
  for (int column = 1; column <= XLSX_LAST_COLUMN && !r->failure->code; column++)
    if (s->is_used[column])
      xlsx_add_column(x, column, spell_name(&s->cells[column], room), r->header_line);
}

static void settle(xlsx_reader *x, sample *s) {
  reader *r = &x->text.base;
  describe_rows(x, s);
  const int start = find_start(x, s);
  if (r->failure->code) return;
  for (int i = 0; i < start; i++) {
    if (!batch_count(&s->rows[i].cells)) continue;
    tally_add(&x->titles, s->rows[i].number);
    x->rows_above++;
  }
  if (x->options.header == XLSX_GUESSED) x->verdict = layout_judge_header(&s->layout, start);
  r->is_positional = !x->options.header || x->verdict == HEADER_ABSENT;
  r->header_line = s->rows[start].number;
  x->rows_above += !r->is_positional;
  add_columns(x, s, start);
}

bool xlsx_find_columns(xlsx_reader *x) {
  failure *f = x->text.base.failure;
  sample *s = calloc(1, sizeof *s);
  if (!s) return fail_memory(f);
  read_sample(x, s);
  if (s->count && !f->code) settle(x, s);
  for (int i = 0; i < LAYOUT_ROWS; i++) batch_free(&s->rows[i].cells);
  free(s);
  return !f->code && xlsx_sheet_rewind(&x->sheet);
}
