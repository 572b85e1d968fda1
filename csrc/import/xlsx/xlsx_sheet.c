#include "xlsx_sheet.h"

#include <stdio.h>

#include "../numeral.h"
#include "xlsx_styles.h"

#define LETTERS 26
#define LONGEST_INDEX 10 // Digits of a row's, a style's or a string's number.
#define DATA_DEPTH 2

typedef enum cell_type {
  TYPE_NUMBER,
  TYPE_SHARED,
  TYPE_TEXT,
  TYPE_BOOLEAN,
  TYPE_ERROR,
  TYPE_DATE,
} cell_type;

typedef struct cell {
  int column, style;
  cell_type type;
  bool has_value, has_formula;
} cell;

xlsx_cell_name xlsx_name_cell(int column, int64_t row) {
  char letters[8] = {0};
  char *first = letters + sizeof letters - 1;
  for (; column > 0; column = (column - 1) / LETTERS)
    *--first = (char)('A' + (column - 1) % LETTERS);
  xlsx_cell_name name;
  snprintf(name.text, sizeof name.text, "%s%lld", first, (long long)row);
  return name;
}

static failure *failure_of(const xlsx_sheet *s) { return &s->tokenizer.source->failure; }

static bool refuse_cell(const xlsx_sheet *s, const cell *c, const char *problem) {
  xlsx_cell_name name = xlsx_name_cell(c->column, s->row_number);
  return fail(failure_of(s), FAIL_MALFORMED, "cell %s %s", name.text, problem);
}

// -1 unless it is all digits.
ALWAYS_INLINE int64_t read_index(xml_string text) {
  if (!text.size || text.size > LONGEST_INDEX) return -1;
  int64_t n = 0;
  for (size_t i = 0; i < text.size; i++) {
    if (!is_digit(text.bytes[i])) return -1;
    n = n * 10 + (text.bytes[i] - '0');
  }
  return n;
}

// The column of a reference such as B7, or 0. Leaves the reference at its digits.
ALWAYS_INLINE int take_column(xml_string *reference) {
  int column = 0;
  while (reference->size && is_letter(*reference->bytes) && column <= XLSX_LAST_COLUMN) {
    column = column * LETTERS + (*reference->bytes++ | ('a' - 'A')) - 'a' + 1;
    reference->size--;
  }
  return column;
}

ALWAYS_INLINE cell_type type_named(xml_string name) {
  if (xml_is(name, "s")) return TYPE_SHARED;
  if (xml_is(name, "n") || !name.size) return TYPE_NUMBER;
  if (xml_is(name, "b")) return TYPE_BOOLEAN;
  if (xml_is(name, "e")) return TYPE_ERROR;
  return xml_is(name, "d") ? TYPE_DATE : TYPE_TEXT;
}

ALWAYS_INLINE int style_at(const xlsx_sheet *s, int64_t index) {
  bool is_known = s->styles && (uint64_t)index < s->styles->size;
  return is_known ? (uint8_t)s->styles->bytes[index] : STYLE_PLAIN;
}

// A cell without a reference follows the one before, which `c` still holds.
ALWAYS_INLINE bool read_attributes(xlsx_sheet *s, cell *c, bool names_row) {
  const xml_tag *tag = &s->tokenizer.tag;
  *c = (cell){.column = c->column + 1, .style = style_at(s, 0)};
  for (size_t i = 0; i < tag->attribute_count; i++) {
    const xml_attribute *a = tag->attributes + i;
    if (a->name.size != 1) continue;
    if (*a->name.bytes == 't') c->type = type_named(a->value);
    else if (*a->name.bytes == 's') c->style = style_at(s, read_index(a->value));
    else if (*a->name.bytes == 'r' && a->value.size) {
      xml_string rest = a->value;
      c->column = take_column(&rest);
      if (!c->column)
        return fail(failure_of(s), FAIL_MALFORMED, "\"%.*s\" is not the name of a cell",
                    XML_SHOWN(a->value));
      if (names_row && read_index(rest) > 0) s->row_number = read_index(rest);
    }
  }
  return c->column <= XLSX_LAST_COLUMN || refuse_cell(s, c, "lies past XFD, the last column");
}

// Reads up to the cell's end tag.
ALWAYS_INLINE bool read_content(xlsx_sheet *s, cell *c) {
  xml_tokenizer *t = &s->tokenizer;
  const int depth = t->tag.depth;
  s->content.size = 0;
  bool is_inline = false;
  while (xlsx_next_tag(t)) {
    if (t->tag.depth == depth) return true;
    if (t->tag.depth > depth + 1) continue;
    xml_string name = xlsx_tag_name(t);
    if (xml_is(name, "v")) {
      if (!t->tag.is_end || is_inline) continue;
      s->content.size = 0;
      c->has_value = true;
      if (!xlsx_append_text(t, &s->content)) return false;
    } else if (xml_is(name, "is")) {
      s->content.size = 0;
      c->has_value = is_inline = true;
      c->type = TYPE_TEXT;
      if (!xlsx_append_runs(t, &s->content)) return false;
    } else if (xml_is(name, "f")) c->has_formula = true;
  }
  return false;
}

ALWAYS_INLINE xml_string trim(xml_string text) {
  while (text.size && (uint8_t)text.bytes[text.size - 1] <= ' ') text.size--;
  for (; text.size && (uint8_t)*text.bytes <= ' '; text.size--) text.bytes++;
  return text;
}

ALWAYS_INLINE void add_text(xlsx_row *row, const cell *c, xml_string text) {
  value v = {.type = VALUE_TEXT, .column = (uint16_t)c->column};
  batch_add_copy(&row->cells, v, text.bytes, text.size);
}

ALWAYS_INLINE void add_value(xlsx_row *row, const cell *c, value v) {
  v.column = (uint16_t)c->column;
  batch_add(&row->cells, v);
}

static void add_loss(const xlsx_sheet *s, xlsx_row *row, const cell *c, xlsx_losses *losses) {
  if (!losses->count) *losses = (xlsx_losses){.row = s->row_number, .column = c->column};
  losses->count++;
  add_value(row, c, value_null());
}

// What is no number after all stays text.
ALWAYS_INLINE void add_number(const xlsx_sheet *s, xlsx_row *row, const cell *c, xml_string text) {
  const char *end = text.bytes + text.size;
  decimal d;
  if (decimal_scan(&d, text.bytes, end, '.') != end) {
    add_text(row, c, text);
    return;
  }
  value number = numeral_value(&d);
  char styled[XLSX_STYLED_BYTES];
  const char *styled_end =
      c->style ? xlsx_format_styled(styled, number, c->style, s->is_1904) : NULL;
  if (styled_end) add_text(row, c, (xml_string){styled, (size_t)(styled_end - styled)});
  else add_value(row, c, number);
}

ALWAYS_INLINE bool add_cell(xlsx_sheet *s, xlsx_row *row, const cell *c) {
  xml_string text = {s->content.data, s->content.size};
  if (c->type != TYPE_TEXT) text = trim(text);
  bool has_value = c->type == TYPE_TEXT ? c->has_value : text.size > 0;
  if (!has_value) {
    if (c->has_formula) add_loss(s, row, c, &row->formulas);
    return true;
  }
  if (c->type == TYPE_SHARED && !xlsx_strings_find(&s->strings, read_index(text), &text))
    return refuse_cell(s, c, "refers to a shared string that the workbook lacks");
  if (c->type == TYPE_DATE) text.size = xlsx_tidy_iso_date((char *)text.bytes, text.size, c->style);

  if (c->type == TYPE_NUMBER) add_number(s, row, c, text);
  else if (c->type == TYPE_ERROR) add_loss(s, row, c, &row->errors);
  else if (c->type == TYPE_BOOLEAN && (xml_is(text, "1") || xml_is(text, "true")))
    add_value(row, c, value_integer(1));
  else if (c->type == TYPE_BOOLEAN && (xml_is(text, "0") || xml_is(text, "false")))
    add_value(row, c, value_integer(0));
  else add_text(row, c, text);

  const source *input = s->tokenizer.source;
  if (batch_failed(&row->cells)) return fail_memory(failure_of(s));
  if (batch_count(&row->cells) > XLSX_LAST_COLUMN) return refuse_cell(s, c, "is one too many");
  return row->cells.bytes.size <= input->limit ||
         fail(failure_of(s), FAIL_LIMIT, "the row is too long; %s", input->limit_advice);
}

// Returns whether the row says its number. If not, it follows the one before.
static bool read_row_number(xlsx_sheet *s) {
  const xml_tag *tag = &s->tokenizer.tag;
  s->row_number++;
  for (size_t i = 0; i < tag->attribute_count; i++) {
    int64_t number =
        xml_is(tag->attributes[i].name, "r") ? read_index(tag->attributes[i].value) : 0;
    if (number <= 0) continue;
    s->row_number = number;
    return true;
  }
  return false;
}

ALWAYS_INLINE bool is_in_range(const xlsx_sheet *s, const cell *c) {
  const xlsx_range *r = &s->range;
  return c->column >= r->first_column && c->column <= r->last_column &&
         s->row_number >= r->first_row && s->row_number <= r->last_row;
}

// From a row's start tag. False if it does not count, or on failure.
static bool read_row(xlsx_sheet *s, xlsx_row *row) {
  xml_tokenizer *t = &s->tokenizer;
  const int depth = t->tag.depth;
  const bool has_number = read_row_number(s);
  batch_clear(&row->cells);
  row->errors = row->formulas = (xlsx_losses){0};
  cell c = {0};
  size_t empty_results = 0; // Formulas are often filled down past the data, and show nothing there.
  while (xlsx_next_tag(t) && t->tag.depth > depth) {
    if (t->tag.is_end || !xml_is(xlsx_tag_name(t), "c")) continue;
    if (!read_attributes(s, &c, !has_number) || !read_content(s, &c)) return false;
    if (!is_in_range(s, &c)) continue;
    if (!add_cell(s, row, &c)) return false;
    empty_results += c.has_formula && c.has_value && c.type == TYPE_TEXT && !s->content.size;
  }
  row->number = s->row_number;
  s->has_ended = s->row_number > s->range.last_row;
  if (batch_failed(&row->cells)) fail_memory(failure_of(s));
  if (failure_of(s)->code) return false;
  if (s->gives_blank_rows) return !s->has_ended && s->row_number >= s->range.first_row;
  return batch_count(&row->cells) > empty_results;
}

static void read_dimension(xlsx_sheet *s) {
  const xml_tag *tag = &s->tokenizer.tag;
  for (size_t i = 0; i < tag->attribute_count; i++) {
    const xml_string ref = tag->attributes[i].value;
    const char *colon = ref.size ? memchr(ref.bytes, ':', ref.size) : NULL;
    if (!colon || !xml_is(tag->attributes[i].name, "ref")) continue;
    xml_string corner = {colon + 1, (size_t)(ref.bytes + ref.size - colon - 1)};
    const int width = take_column(&corner);
    if (width <= XLSX_LAST_COLUMN) s->stated_width = width;
  }
}

bool xlsx_sheet_next(xlsx_sheet *s, xlsx_row *row) {
  xml_tokenizer *t = &s->tokenizer;
  failure *f = failure_of(s);
  while (!s->has_ended && !f->code && xlsx_next_tag(t)) {
    xml_string name = xlsx_tag_name(t);
    if (!s->is_in_data && !t->tag.is_end && xml_is(name, "dimension")) read_dimension(s);
    if (t->tag.depth == DATA_DEPTH) s->is_in_data = !t->tag.is_end && xml_is(name, "sheetData");
    else if (s->is_in_data && !t->tag.is_end && xml_is(name, "row") && read_row(s, row))
      return true;
  }
  s->has_ended = true;
  if (f->code) f->line = s->row_number;
  xlsx_explain_encoding(f);
  return false;
}

bool xlsx_sheet_rewind(xlsx_sheet *s) {
  xml_reset(&s->tokenizer);
  s->row_number = 0;
  s->is_in_data = s->has_ended = false;
  return source_rewind(s->tokenizer.source);
}

void xlsx_sheet_free(xlsx_sheet *s) {
  xml_reset(&s->tokenizer);
  xlsx_strings_free(&s->strings);
  buffer_free(&s->content);
}
