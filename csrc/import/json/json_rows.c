#include "json_rows.h"

// Holds a keyed member that is no object.
#define VALUE_COLUMN "value"

// Each of an object's columns repeats its dotted name, so a long one would multiply the input.
#define MAX_PREFIX_BYTES 4096

// Returns the column of that name, which is added if it is new, or -1 on failure. Objects mostly
// list their members in one order, so the search starts at `from`, after the last one found.
ALWAYS_INLINE int find_column(json_reader *j, const value *name, int from) {
  reader *r = &j->text.base;
  for (int tried = 0; tried < r->columns; tried++, from++) {
    if (from >= r->columns) from = 0;
    if (json_equals(name, r->names[from])) return from;
  }
  return reader_add_column(r, name->bytes, name->size, j->text.source.line);
}

// The next column with the same name as this one, which is added if there is none.
static int find_namesake(json_reader *j, int column) {
  reader *r = &j->text.base;
  const char *name = r->names[column];
  for (int later = column + 1; later < r->columns; later++)
    if (!strcmp(r->names[later], name)) return later;
  return reader_add_column(r, name, strlen(name), j->text.source.line);
}

// The shaper would reject the row too, but only after it had added its columns and types.
static bool check_named_once(json_reader *j, json_cursor *c, int column) {
  if (j->pass.named_in[column] == j->pass.attempts)
    return fail(&c->source->failure, FAIL_MALFORMED, "the row has two values for \"%.200s\"",
                j->text.base.names[column]);
  j->pass.named_in[column] = j->pass.attempts;
  return true;
}

int json_find_header_column(json_reader *j, const value *name) {
  int column = find_column(j, name, 0);
  for (int i = 0; i < j->pass.width; i++)
    if (j->pass.columns[i] == column) column = find_namesake(j, column);
  return column;
}

// Reads the value of a member. `column` is that of the member before, and becomes its own.
ALWAYS_INLINE bool read_field(json_reader *j, json_cursor *c, const value *name, int *column) {
  *column = find_column(j, name, *column + 1);
  if (*column < 0) return false;
  if (j->text.base.skips && !check_named_once(j, c, *column)) return false;
  if (!json_read_value(c)) return false;
  json_last(c)->column = (uint16_t)*column;
  return true;
}

// Whether the table has columns for the members of an object of this name, and none for itself.
static bool has_only_dotted_columns(const reader *r, const value *name) {
  bool has_dotted = false;
  for (const char *const *column = r->expected_names; column && *column; column++) {
    if (strlen(*column) < name->size || memcmp(*column, name->bytes, name->size)) continue;
    if (!(*column)[name->size]) return false;
    has_dotted |= (*column)[name->size] == '.';
  }
  return has_dotted;
}

static bool read_members(json_reader *j, json_cursor *c, int depth, int *column);

// Reads a member's value into the column of its dotted name, or an object's into several.
static bool read_flattened(json_reader *j, json_cursor *c, const value *name, int depth,
                           int *column) {
  buffer_append(&j->prefix, name->bytes, name->size);
  value dotted = {.type = VALUE_TEXT, .size = (uint32_t)j->prefix.size};
  dotted.bytes = buffer_text(&j->prefix);
  if (j->prefix.failed) return fail_memory(&c->source->failure);
  char first = json_peek(c);
  json_cursor ahead = *c;
  if (json_accept(&ahead, '{') && !json_accept(&ahead, '}')) {
    if (dotted.size > MAX_PREFIX_BYTES)
      return fail_at(
          &c->source->failure, FAIL_LIMIT, source_line_at(c->source, c->p),
          "an object's dotted name is longer than %d bytes; leave out the option flatten",
          MAX_PREFIX_BYTES);
    buffer_append_text(&j->prefix, ".");
    return json_check_depth(c, depth + 1) && read_members(j, c, depth + 1, column);
  }
  bool is_hollow = first == '{' || first == 'n';
  if (!is_hollow || !has_only_dotted_columns(&j->text.base, &dotted))
    return read_field(j, c, &dotted, column);
  if (first == 'n') return json_skip_scalar(c);
  *c = ahead;
  return true;
}

// From an object's opening brace.
static bool read_members(json_reader *j, json_cursor *c, int depth, int *column) {
  size_t prefix_size = depth ? j->prefix.size : 0;
  bool flattens = j->options.flattens;
  c->p++;
  for (bool is_first = true;; is_first = false) {
    json_next next = json_next_item(c, '}', !is_first);
    if (next != JSON_ITEM) return next == JSON_CLOSED;
    value name;
    if (!json_read_name(c, &name)) return false;
    if (flattens) j->prefix.size = prefix_size;
    bool is_read =
        flattens ? read_flattened(j, c, &name, depth, column) : read_field(j, c, &name, column);
    if (!is_read) return false;
  }
}

bool json_check_line_ends(json_reader *j, json_cursor *c) {
  if (!j->text.base.skips || j->pass.place != IN_LINES) return true;
  c->p += strspn(c->p, " \t");
  if (c->p == c->source->end) return c->source->is_last;
  bool is_comment = c->p[0] == '/' && (c->p[1] == '/' || c->p[1] == '*');
  return *c->p == '\n' || *c->p == '\r' || *c->p == *j->pass.row_start || is_comment ||
         json_expected(c, "the end of the line");
}

bool json_read_object_row(json_reader *j, json_cursor *c, value *header, int64_t line) {
  if (*c->p != '{') return json_expected(c, "an object for each row");
  int column = -1;
  if (!read_members(j, c, 0, &column) || !json_check_line_ends(j, c)) return false;
  j->pass.shape = SHAPE_OBJECTS;
  header->integer = line;
  return true;
}

// A row may hold its own key once more. The key, at index `key`, then gives way to it.
static bool drop_repeated_key(json_reader *j, json_cursor *c, size_t key, int64_t line) {
  value *first = batch_values(c->into) + key, *last = json_last(c);
  for (value *v = first + 1; v <= last; v++) {
    if (v->column != first->column) continue;
    if (!value_has_bytes(v) || v->size != first->size || memcmp(v->bytes, first->bytes, v->size))
      return fail_at(
          &c->source->failure, FAIL_MALFORMED, line,
          "the row's \"%.200s\" differs from its key; give the option keyColumn another name",
          j->options.key_column);
    *first = *last;
    c->into->values.size -= sizeof(value);
    break;
  }
  return true;
}

bool json_read_keyed_row(json_reader *j, json_cursor *c, value *header) {
  int64_t line = json_begin_row(j, c);
  value key_name = value_text(j->options.key_column), value_name = value_text(VALUE_COLUMN);
  int column = find_column(j, &key_name, 0);
  if (column < 0) return false;
  if (*c->p != '"') return json_expected(c, "a name in double quotes");
  size_t key = batch_count(c->into);
  if (!json_read_string(c)) return false;
  json_last(c)->column = (uint16_t)column;
  if (!json_accept(c, ':')) return json_expected(c, "':'");
  bool is_read;
  if (json_peek(c) == '{') is_read = read_members(j, c, 0, &column);
  else if (*c->p == 'n') is_read = json_skip_scalar(c);
  else is_read = read_field(j, c, &value_name, &column);
  if (!is_read) return false;
  // A number may go on past the window.
  if (!json_peek(c)) return json_expected(c, "',' or '}'");
  header->integer = line;
  return drop_repeated_key(j, c, key, line);
}
