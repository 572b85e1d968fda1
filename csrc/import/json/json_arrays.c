#include "json_arrays.h"

#include <stdio.h>

#include "json_rows.h"

// Reads the items of the array at the cursor, and counts them.
static bool read_items(json_cursor *c, size_t *count) {
  c->p++;
  for (*count = 0;; ++*count) {
    json_next next = json_next_item(c, ']', *count > 0);
    if (next != JSON_ITEM) return next == JSON_CLOSED;
    if (!json_read_value(c)) return false;
  }
}

static bool are_names(const value *items, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (items[i].type != VALUE_TEXT) return false;
  return count > 0;
}

// A number, such as a year, is a name as it is written.
static value name_of(const value *item) {
  value name = value_has_bytes(item) ? *item : value_text("");
  name.type = VALUE_TEXT;
  return name;
}

static bool repeats_header(const json_reader *j, const value *items, size_t count) {
  if (count != (size_t)j->pass.width) return false;
  for (size_t i = 0; i < count; i++) {
    value name = name_of(&items[i]);
    if (!json_equals(&name, j->text.base.names[j->pass.columns[i]])) return false;
  }
  return true;
}

// Adds columns up to `count`, named after the items, or after their position if there are none.
static bool widen(json_reader *j, const value *items, size_t count) {
  for (json_pass *p = &j->pass; (size_t)p->width < count; p->width++) {
    char numbered[sizeof "column_-2147483648"];
    snprintf(numbered, sizeof numbered, "column_%d", p->width + 1);
    value name = items ? name_of(&items[p->width]) : value_text(numbered);
    int column = json_find_header_column(j, &name);
    if (column < 0) return false;
    p->columns[p->width] = (uint16_t)column;
  }
  return true;
}

// Whether the array that was just read is a row, and not a stray item among objects.
static bool check_no_object_follows(json_cursor *c, const char *row) {
  json_cursor ahead = *c;
  json_accept(&ahead, ',');
  json_peek(&ahead);
  if (!c->source->is_last && c->source->end - ahead.p < JSON_LONGEST_TOKEN) return false;
  if (*ahead.p != '{') return true;
  c->p = row;
  return json_expected(c, "an object for each row");
}

// The first array settles whether there is a header.
static bool begin_arrays(json_reader *j, const value *items, size_t count, bool holds_nested) {
  json_pass *p = &j->pass;
  const value *given = j->options.header;
  p->has_header = given ? given->integer : !holds_nested && are_names(items, count);
  p->width = 0;
  if (p->has_header && !widen(j, items, count)) return false;
  p->shape = SHAPE_ARRAYS;
  j->text.base.is_positional = !p->has_header;
  return true;
}

// Whether the array at `p`, which is valid, has an array or an object among its items.
static bool holds_nested(json_reader *j, const char *p) {
  json_cursor c = json_scratch_cursor(j);
  c.p = p + 1;
  for (bool is_first = true; json_next_item(&c, ']', !is_first) == JSON_ITEM; is_first = false) {
    batch_clear(c.into);
    if (*c.p == '[' || *c.p == '{') return true;
    if (!json_read_value(&c)) return fail_memory(&c.source->failure);
  }
  return false;
}

bool json_read_array_row(json_reader *j, json_cursor *c, value *header, int64_t line) {
  json_pass *p = &j->pass;
  size_t count;
  if (!read_items(c, &count) || !json_check_line_ends(j, c)) return false;
  value *items = batch_values(c->into) + batch_count(c->into) - count;
  if (p->shape == SHAPE_UNKNOWN) {
    if (p->place == IN_ARRAY && !check_no_object_follows(c, p->row_start)) return false;
    if (!begin_arrays(j, items, count, holds_nested(j, p->row_start))) return false;
    if (p->has_header) return true;
  }
  if (p->has_header && p->starts_page && repeats_header(j, items, count)) return true;
  if (p->has_header && count > (size_t)p->width)
    return fail_at(&c->source->failure, FAIL_MALFORMED, line,
                   "the row has %llu values, but the header has %d; the option header says whether "
                   "there is one",
                   (unsigned long long)count, p->width);
  if (!widen(j, NULL, count)) return false;
  if (count < (size_t)p->width) tally_add(&p->short_rows, line);
  for (size_t i = 0; i < count; i++) items[i].column = p->columns[i];
  header->integer = line;
  return true;
}

void json_arrays_report(const json_reader *j) {
  task *t = j->text.base.task;
  tally_warn(&j->pass.short_rows, t, "ROWS_PADDED",
             "rows had fewer values than there are columns (%lld)");
  if (j->pass.shape == SHAPE_ARRAYS && !j->options.header)
    task_warn(t, "HEADER_GUESSED", 0,
              "the first array was taken for %s; the option header overrides this",
              j->pass.has_header ? "the names of the columns"
                                 : "a row, as it holds more than names");
}
