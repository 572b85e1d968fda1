#include "json_results.h"

#include "json_rows.h"

// Reads {"name":…,"decltype":…,"type":…}.
static bool read_column(json_reader *j, json_cursor *c) {
  int column = -1;
  bool is_blob = false;
  if (!json_accept(c, '{')) return json_expected(c, "a column");
  do {
    value name;
    if (!json_read_name(c, &name)) return false;
    if (json_equals(&name, "name")) {
      column = json_read_string(c) ? json_find_header_column(j, json_last(c)) : -1;
      if (column < 0) return false;
    } else {
      if (!json_read_value(c)) return false;
      is_blob |= json_equals(json_last(c), "blob") || json_equals(json_last(c), "BLOB");
    }
  } while (json_accept(c, ','));
  if (column < 0 || j->pass.width == READER_MAX_COLUMNS || !json_accept(c, '}'))
    return json_expected(c, "a column's name and '}'");
  j->pass.columns[j->pass.width] = (uint16_t)column;
  j->pass.is_blob[j->pass.width++] = is_blob;
  return true;
}

// From after the '[' of a result's columns.
static bool read_columns(json_reader *j, json_cursor *c) {
  j->pass.width = 0;
  do {
    if (!read_column(j, c)) return false;
  } while (json_accept(c, ','));
  return json_accept(c, ']') || json_expected(c, "',' or ']'");
}

bool json_read_result_member(json_reader *j, json_cursor *c, json_place *next) {
  value name;
  if (!json_read_name(c, &name)) return false;
  if (json_equals(&name, "columns") && json_accept(c, '[')) return read_columns(j, c);
  bool is_error = json_equals(&name, "error");
  if (json_equals(&name, "rows") && json_accept(c, '[')) *next = IN_ROWS;
  else if (!json_read_value(c)) return false;
  else if (is_error && json_last(c)->type == VALUE_TEXT)
    return fail_at(&c->source->failure, FAIL_TRUNCATED, source_line_at(c->source, c->p),
                   "the export that made this file failed: %.*s", (int)json_last(c)->size,
                   json_last(c)->bytes);
  // A number may go on past the window.
  return json_peek(c) || json_expected(c, "more");
}

bool json_read_result_row(json_reader *j, json_cursor *c, value *header) {
  json_peek(c);
  j->pass.row_start = c->p;
  if (!json_accept(c, '[')) return json_expected(c, "an array for each row");
  int64_t line = source_line_at(c->source, c->p);
  for (int i = 0; i < j->pass.width; i++) {
    if (i && !json_accept(c, ',')) return json_expected(c, "a value for each column");
    if (!json_read_value(c)) return false;
    json_last(c)->column = j->pass.columns[i];
    if (j->pass.is_blob[i]) reader_decode_blob(c->into, batch_count(c->into) - 1, BLOBS_IN_BASE64);
  }
  header->integer = line;
  json_accept(c, ',');
  return json_accept(c, ']') || json_expected(c, "']' after the last column");
}

bool json_enter_results(json_cursor *c, json_place *next) {
  static const char first_name[] = "\"sql\"";
  const size_t size = strlen(first_name);
  json_cursor ahead = *c;
  if (!json_accept(&ahead, '{')) return true;
  // Where the window ends too soon to tell, the step is read again in a wider one.
  if (!json_peek(&ahead) || (size_t)(ahead.source->end - ahead.p) < size) return c->source->is_last;
  if (strncmp(ahead.p, first_name, size)) return true;
  value name;
  if (!json_read_name(&ahead, &name) || !json_read_value(&ahead)) return false;
  if (json_accept(&ahead, ',') && !json_read_name(&ahead, &name)) return false;
  bool has_second_name = *ahead.p && ahead.p[-1] == ':';
  bool has_results = has_second_name && json_equals(&name, "results") && json_accept(&ahead, '[');
  json_cursor results = ahead;
  bool has_member = has_results && json_accept(&ahead, '{') && json_peek(&ahead) == '"';
  if (has_member && !json_read_name(&ahead, &name)) return false;
  if (!json_peek(&ahead)) return c->source->is_last;
  if (has_member && json_equals(&name, "columns")) {
    *c = results;
    *next = IN_RESULTS;
  }
  return true;
}
