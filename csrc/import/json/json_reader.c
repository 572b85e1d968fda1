// Rows from JSON: an array of objects, one object after another, or export_json's `results`.
#include "json_reader.h"

#include "../text_reader.h"
#include "json_resume.h"
#include "json_values.h"

// Where the reader stands. What encloses a place comes before it.
typedef enum place {
  AT_START,
  IN_LINES,   // {…} {…}
  IN_ARRAY,   // [{…}, {…}]
  IN_RESULTS, // {"sql": "…", "results": [here]}
  IN_RESULT,  // One of those: {"columns": […], "rows": […]}
  IN_ROWS,    // Its rows, each an array.
  AT_END,
} place;

typedef struct json_reader {
  text_reader text;

  // All that follows is zeroed for each pass.
  place place;
  bool needs_comma;
  const char *row_start; // Of the row that the current step reads, or NULL.
  // To find a repeated name: how many objects were begun, and the last that had each column.
  int64_t attempts, named_in[READER_MAX_COLUMNS];
  int64_t objects;
  tally surrogates, nested_rows;
  // The columns of the current result.
  int width;
  uint16_t columns[READER_MAX_COLUMNS];
  bool is_blob[READER_MAX_COLUMNS];
} json_reader;

static bool equals(const value *v, const char *text) {
  return v->type == VALUE_TEXT && strlen(text) == v->size && !memcmp(text, v->bytes, v->size);
}

// Returns the column of that name, which is added if it is new, or -1 on failure. Objects mostly
// list their members in one order, so the search starts at `from`, after the last one found.
static int find_column(json_reader *j, const value *name, int from) {
  reader *r = &j->text.base;
  for (int tried = 0; tried < r->columns; tried++, from++) {
    if (from >= r->columns) from = 0;
    if (equals(name, r->names[from])) return from;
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
  if (j->named_in[column] == j->attempts)
    return fail(&c->source->failure, FAIL_MALFORMED, "the row has two values for \"%.200s\"",
                j->text.base.names[column]);
  j->named_in[column] = j->attempts;
  return true;
}

// A line that goes on after its object is broken as a whole.
static bool check_line_ends(json_cursor *c) {
  c->p += strspn(c->p, " \t");
  if (c->p == c->source->end) return c->source->is_last;
  return *c->p == '\n' || *c->p == '\r' || *c->p == '{' || json_expected(c, "the end of the line");
}

static bool read_object(json_reader *j, json_cursor *c, value *header) {
  json_peek(c);
  j->row_start = c->p;
  j->attempts++;
  if (*c->p != '{') return json_expected(c, "an object for each row");
  int64_t line = source_line_at(c->source, c->p);
  c->p++;
  bool holds_rows = false;
  for (int column = -1; !json_accept(c, '}');) {
    value name;
    if (column >= 0 && !json_accept(c, ',')) return json_expected(c, "',' or '}'");
    if (!json_read_name(c, &name)) return false;
    column = find_column(j, &name, column + 1);
    if (column < 0) return false;
    if (j->text.base.skips && !check_named_once(j, c, column)) return false;
    bool is_array = json_peek(c) == '[';
    if (!json_read_value(c)) return false;
    json_last(c)->column = (uint16_t)column;
    holds_rows |= is_array && json_last(c)->bytes[1] == '{';
  }
  if (j->text.base.skips && j->place == IN_LINES && !check_line_ends(c)) return false;
  if (holds_rows && j->place == IN_LINES) tally_add(&j->nested_rows, line);
  j->objects++;
  header->integer = line;
  return true;
}

// Reads the name of a result's column, and returns its column in the input, or -1.
static int read_column_name(json_reader *j, json_cursor *c) {
  if (!json_read_string(c)) return -1;
  int column = find_column(j, json_last(c), 0);
  // A query may give two columns one name.
  for (int i = 0; i < j->width; i++)
    if (j->columns[i] == column) column = find_namesake(j, column);
  return column;
}

// Reads {"name":…,"decltype":…,"type":…}.
static bool read_column(json_reader *j, json_cursor *c) {
  int column = -1;
  bool is_blob = false;
  if (!json_accept(c, '{')) return json_expected(c, "a column");
  do {
    value name;
    if (!json_read_name(c, &name)) return false;
    if (equals(&name, "name")) {
      column = read_column_name(j, c);
      if (column < 0) return false;
    } else {
      if (!json_read_value(c)) return false;
      is_blob |= equals(json_last(c), "blob") || equals(json_last(c), "BLOB");
    }
  } while (json_accept(c, ','));
  if (column < 0 || j->width == READER_MAX_COLUMNS || !json_accept(c, '}'))
    return json_expected(c, "a column's name and '}'");
  j->columns[j->width] = (uint16_t)column;
  j->is_blob[j->width++] = is_blob;
  return true;
}

// From after the '[' of a result's columns.
static bool read_columns(json_reader *j, json_cursor *c) {
  j->width = 0;
  do {
    if (!read_column(j, c)) return false;
  } while (json_accept(c, ','));
  return json_accept(c, ']') || json_expected(c, "',' or ']'");
}

// Reads one member of a result, or only the start of its rows. Sets where that leaves us.
static bool read_result_member(json_reader *j, json_cursor *c, place *next) {
  value name;
  if (!json_read_name(c, &name)) return false;
  if (equals(&name, "columns") && json_accept(c, '[')) return read_columns(j, c);
  bool is_error = equals(&name, "error");
  if (equals(&name, "rows") && json_accept(c, '[')) *next = IN_ROWS;
  else if (!json_read_value(c)) return false;
  else if (is_error && json_last(c)->type == VALUE_TEXT)
    return fail_at(&c->source->failure, FAIL_TRUNCATED, source_line_at(c->source, c->p),
                   "the export that made this file failed: %.*s", (int)json_last(c)->size,
                   json_last(c)->bytes);
  // A number may go on past the window.
  return json_peek(c) || json_expected(c, "more");
}

static bool read_row(json_reader *j, json_cursor *c, value *header) {
  json_peek(c);
  j->row_start = c->p;
  if (!json_accept(c, '[')) return json_expected(c, "an array for each row");
  int64_t line = source_line_at(c->source, c->p);
  for (int i = 0; i < j->width; i++) {
    if (i && !json_accept(c, ',')) return json_expected(c, "a value for each column");
    if (!json_read_value(c)) return false;
    json_last(c)->column = j->columns[i];
    if (j->is_blob[i]) reader_decode_blob(c->into, batch_count(c->into) - 1, BLOBS_IN_BASE64);
  }
  header->integer = line;
  return json_accept(c, ']') || json_expected(c, "']' after the last column");
}

// Moves past {"sql":"…","results":[ if the object at the cursor starts so and its first result
// starts with "columns". Otherwise it is a row like any other, and the cursor stays.
static bool enter_results(json_cursor *c, place *next) {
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
  bool has_results = has_second_name && equals(&name, "results") && json_accept(&ahead, '[');
  json_cursor results = ahead;
  bool has_member = has_results && json_accept(&ahead, '{') && json_peek(&ahead) == '"';
  if (has_member && !json_read_name(&ahead, &name)) return false;
  if (!json_peek(&ahead)) return c->source->is_last;
  if (has_member && equals(&name, "columns")) {
    *c = results;
    *next = IN_RESULTS;
  }
  return true;
}

// Tells the layout from the start of the input, and moves up to its first item.
static bool read_start(json_cursor *c, place *next) {
  if (!json_peek(c)) return json_expected(c, "an array or an object");
  *next = json_accept(c, '[') ? IN_ARRAY : IN_LINES;
  return *next == IN_ARRAY || enter_results(c, next);
}

// The same where rows may be skipped: what starts no layout is the first of the lines.
static bool read_doubtful_start(json_cursor *c, place *next) {
  failure *f = &c->source->failure;
  const char *start = c->p;
  if (!json_starts_with_stray_array(c->source, start)) {
    if (read_start(c, next)) return true;
    if (f->code != FAIL_MALFORMED && f->code != FAIL_TRUNCATED) return false;
    failure_clear(f);
  }
  c->p = start;
  *next = IN_LINES;
  return true;
}

// Reads one row, or one step of what surrounds the rows. The reader's place changes only
// afterwards, because an incomplete step is read again.
static bool read_step(json_reader *j, json_cursor *c, value *header, place *next) {
  static const place outer[] = {
      [IN_ARRAY] = AT_END, [IN_RESULTS] = AT_END, [IN_RESULT] = IN_RESULTS, [IN_ROWS] = IN_RESULT};
  if (j->place == AT_START)
    return j->text.base.skips ? read_doubtful_start(c, next) : read_start(c, next);
  if (j->place == IN_LINES) return read_object(j, c, header);
  if (j->place == AT_END) return json_expected(c, "the end of the input");
  if (json_accept(c, j->place == IN_RESULT ? '}' : ']')) {
    *next = outer[j->place];
    return j->place != IN_RESULTS || json_accept(c, '}') || json_expected(c, "'}'");
  }
  if (j->needs_comma && !json_accept(c, ','))
    return json_expected(c, j->place == IN_RESULT ? "',' or '}'" : "',' or ']'");
  if (j->place == IN_ARRAY) return read_object(j, c, header);
  if (j->place == IN_ROWS) return read_row(j, c, header);
  if (j->place == IN_RESULT) return read_result_member(j, c, next);
  *next = IN_RESULT;
  return json_accept(c, '{') || json_expected(c, "a result");
}

// Turns the source's failure into a rejected record, if it lies in a row whose end can be told.
static parse_result skip_row(json_reader *j, batch *into, size_t first, value *header) {
  source *s = &j->text.source;
  failure_code code = s->failure.code;
  bool is_bad_row = code == FAIL_MALFORMED || code == FAIL_TRUNCATED || code == FAIL_WRONG_FORMAT;
  if (!j->text.base.skips || !j->row_start || !is_bad_row) return PARSE_END;
  bool in_lines = j->place == IN_LINES;
  const char *resume =
      in_lines ? json_resume_in_lines(s, j->row_start) : json_resume_in_array(s, j->row_start);
  if (resume == s->end && !s->is_last) {
    failure_clear(&s->failure);
    return PARSE_INCOMPLETE;
  }
  if (!resume || (resume == s->end && !in_lines)) return PARSE_END;
  header->integer = source_line_at(s, j->row_start);
  reader_reject(into, first, header, FAIL_MALFORMED, "%s", s->failure.message);
  failure_clear(&s->failure);
  j->needs_comma = *resume != '{' && *resume != '[';
  return source_advance(s, resume) ? PARSE_DONE : PARSE_END;
}

static parse_result parse(void *context, batch *into, value *header) {
  json_reader *j = context;
  source *s = &j->text.source;
  json_cursor c = {s, s->next, into, false};
  json_peek(&c);
  bool may_end = j->place == AT_START || j->place == IN_LINES || j->place == AT_END;
  if (c.p == s->end && !s->is_last) {
    // Only white space is left. Its last byte stays, since it may be the CR of a CRLF.
    const char *last = c.p > s->next ? c.p - 1 : c.p;
    return source_advance(s, last) ? PARSE_INCOMPLETE : PARSE_END;
  }
  if (c.p == s->end && may_end) return PARSE_END;
  if (!source_advance(s, c.p)) return PARSE_END;
  place next = j->place;
  size_t first = batch_count(into);
  int columns = j->text.base.columns;
  j->row_start = NULL;
  if (!read_step(j, &c, header, &next)) {
    if (j->row_start) j->text.base.columns = columns; // Only a whole row adds columns.
    if (s->failure.code) return skip_row(j, into, first, header);
    return s->is_last ? PARSE_END : PARSE_INCOMPLETE;
  }
  // The places are listed from the outside in, and the first item of each has no comma.
  j->needs_comma = next <= j->place;
  j->place = next;
  if (c.has_lone_surrogate) tally_add(&j->surrogates, header->integer);
  return source_advance(s, c.p) ? PARSE_DONE : PARSE_END;
}

static bool read_record(void *context, batch *into) {
  json_reader *j = context;
  return text_read_record(&j->text.source, parse, j, into);
}

static bool begin(reader *r) {
  json_reader *j = (json_reader *)r;
  memset((char *)j + sizeof j->text, 0, sizeof *j - sizeof j->text);
  r->blobs = BLOBS_IN_BASE64;
  return true;
}

static void report(reader *r) {
  const json_reader *j = (json_reader *)r;
  source_warn(&j->text.source, r->task);
  tally_warn(&j->surrogates, r->task, "INVALID_TEXT",
             "half a surrogate pair was stored as U+FFFD (%lld)");
  if (j->objects == 1 && j->nested_rows.count)
    task_warn(
        r->task, "SINGLE_OBJECT", 0,
        "the input is one object, so it became one row, with its array of objects as JSON text");
}

const reader_format json_format = {
    .size = sizeof(json_reader),
    .open = text_reader_open,
    .begin = begin,
    .read = read_record,
    .rewind = text_reader_rewind,
    .report = report,
    .close = text_reader_close,
};
