// The sample of rows, and what kind of thing a cell holds.
#include "layout.h"

#include "../../sql/column_names.h"
#include "../numeral.h"

#define FIRST_YEAR 1800
#define LAST_YEAR 2100
#define LONGEST_DATE 40
#define NAMED_ROWS 30 // No header comes later, and comparing names is slow.

static bool is_word(const char *const *words, size_t count, const char *text, size_t size) {
  for (size_t i = 0; i < count; i++)
    if (names_resemble(words[i], text, size)) return true;
  return false;
}

// Digits with only punctuation between them: a date, a time or a formatted amount.
static cell_kind kind_of_text(const value *cell) {
  static const char *const missing[] = {"NA", "N/A", "NaN", "NULL", "\\N", "-", "?"};
  if (cell->size > LONGEST_DATE) return CELL_TEXT;
  if (is_word(missing, COUNT_OF(missing), cell->bytes, cell->size)) return CELL_MISSING;
  int digits = 0, separators = 0, dots = 0;
  for (uint32_t i = 0; i < cell->size; i++) {
    char c = cell->bytes[i];
    if (is_digit(c)) digits++;
    else if (c == '.') dots++;
    else if (digits && c && strchr("-/:TZ", c)) separators++;
    else if (!c || !strchr(" ,+-$%", c)) return CELL_TEXT;
  }
  if (!digits) return CELL_TEXT;
  if (!separators && dots < 2) return CELL_REAL;
  return digits > 2 ? CELL_DATE : CELL_TEXT;
}

static bool read_integer(const value *cell, int64_t *n) {
  decimal d;
  if (cell->type == VALUE_INTEGER) *n = cell->integer;
  if (cell->type != VALUE_TEXT) return cell->type == VALUE_INTEGER;
  return numeral_read(&d, cell, '.') && decimal_to_integer(&d, n);
}

cell_kind layout_kind_of(const value *cell) {
  int64_t n;
  if (cell->type == VALUE_NULL) return CELL_EMPTY;
  if (read_integer(cell, &n)) return n >= FIRST_YEAR && n <= LAST_YEAR ? CELL_YEAR : CELL_INTEGER;
  if (cell->type == VALUE_REAL) return CELL_REAL;
  uint32_t spaces = 0;
  while (spaces < cell->size && cell->bytes[spaces] == ' ') spaces++;
  if (spaces == cell->size) return CELL_EMPTY;
  return numeral_is_number(cell) ? CELL_REAL : kind_of_text(cell);
}

static bool is_expected(const layout_sample *s, const value *cell) {
  if (cell->type != VALUE_TEXT) return false;
  for (const char *const *name = s->expected_names; name && *name; name++)
    if (names_resemble(*name, cell->bytes, cell->size)) return true;
  return false;
}

static bool counts_up(const value *cells, int count) {
  int integers = 0;
  int64_t last = 0, n;
  for (int i = 0; i < count; i++) {
    if (!read_integer(&cells[i], &n)) continue;
    if (integers && (n <= last || n - 1 != last)) return false;
    last = n;
    integers++;
  }
  return integers > 1;
}

void layout_add_row(layout_sample *s, const value *cells, int count, int64_t line) {
  assert(s->count < LAYOUT_ROWS);
  layout_row *row = &s->rows[s->count++];
  *row = (layout_row){.line = line, .fields = count, .counts_up = counts_up(cells, count)};
  row->starts_marked = count && (cells[0].flags & FIELD_MARKED);
  for (int i = 0; i < count; i++) {
    cell_kind kind = layout_kind_of(&cells[i]);
    if (i < LAYOUT_COLUMNS) row->kinds[i] = (uint8_t)kind;
    if (cells[i].flags & FIELD_MARKED) row->marked++;
    if (kind == CELL_EMPTY) continue;
    row->used = i + 1;
    row->filled++;
    row->data += cell_is_data(kind);
    if (s->count <= NAMED_ROWS && i < LAYOUT_COLUMNS) row->known_names += is_expected(s, &cells[i]);
  }
}

int layout_next_filled(const layout_sample *s, int from) {
  while (from < s->count && !s->rows[from].filled) from++;
  return from;
}

int layout_count_filled(const layout_sample *s, int from, int to) {
  int count = 0;
  for (int i = from; i < to; i++) count += s->rows[i].filled > 0;
  return count;
}

int layout_width(const layout_sample *s, int from) {
  int width = 1, most = 1;
  for (int i = from; i < s->count; i++) {
    int fields = s->rows[i].fields, votes = 0;
    if (fields < 2 || !s->rows[i].filled) continue;
    for (int other = from; other < s->count; other++)
      votes += s->rows[other].filled && s->rows[other].fields == fields;
    if (votes < most) continue;
    most = votes;
    width = fields;
  }
  return width;
}

bool layout_is_total(const value *cells, int count) {
  static const char *const words[] = {"total", "totals", "totale", "totaal", "subtotal", "grand",
                                      "sum",   "summe",  "suma",   "gesamt", "итого",    "合計"};
  const value *cell = cells;
  while (cell < cells + count && layout_kind_of(cell) == CELL_EMPTY) cell++;
  if (cell == cells + count || cell->type != VALUE_TEXT) return false;
  if (is_digit(*cell->bytes)) return false; // Most rows, which are spared the folding of case.
  uint32_t size = 0;
  while (size < cell->size && cell->bytes[size] != ' ' && cell->bytes[size] != ':') size++;
  return is_word(words, COUNT_OF(words), cell->bytes, size);
}
