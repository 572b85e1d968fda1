// JSON as an array of objects, as one object a line, and in export_json's `results` layout.
#include "../base/codec.h"
#include "../base/scan.h"
#include "../base/utf8.h"
#include "../sql/column_names.h"
#include "rows_query.h"
#include "writers.h"

#define ASCII_DELETE 0x7f

ALWAYS_INLINE char *put_unit(char *out, uint32_t unit) {
  out = put_literal(out, "\\u");
  for (int shift = 12; shift >= 0; shift -= 4) *out++ = "0123456789abcdef"[unit >> shift & 15];
  return out;
}

// The letter after the backslash, for the characters that have one. Otherwise 0.
static char escape_letter(uint32_t c) {
  static const char controls[] = {
      ['\b'] = 'b', ['\t'] = 't', ['\n'] = 'n', ['\f'] = 'f', ['\r'] = 'r'};
  if (c == '"' || c == '\\') return (char)c;
  return c < sizeof controls ? controls[c] : 0;
}

static char *put_escape(char *out, uint32_t c) {
  char letter = escape_letter(c);
  if (letter) {
    *out++ = '\\';
    *out++ = letter;
    return out;
  }
  if (c < FIRST_SUPPLEMENTARY) return put_unit(out, c);
  out = put_unit(out, utf16_high_surrogate(c));
  return put_unit(out, utf16_low_surrogate(c));
}

ALWAYS_INLINE lanes needs_care(lanes v) {
  return lanes_or(lanes_or(lanes_unusual(v, ' '), lanes_equal(v, ASCII_DELETE)),
                  lanes_either(v, '"', '\\'));
}

ALWAYS_INLINE char *put_text(char *out, const value *v, formatter *f) {
  const char *p = v->bytes;
  const char *end = p + v->size;
  while (scan_copy(&out, &p, end, needs_care)) {
    uint32_t c = (uint8_t)*p;
    if (c >= FIRST_NON_ASCII && !f->style.ascii_only && utf8_copy_run(&out, &p, end)) continue;
    int size = c < FIRST_NON_ASCII ? 1 : utf8_read(p, end, &c);
    if (!size) {
      f->invalid_texts++;
      c = REPLACEMENT_CHARACTER;
      size = 1;
    }
    out = put_escape(out, c);
    p += size;
  }
  return out;
}

ALWAYS_INLINE char *write_value(char *out, const value *v, formatter *f) {
  if (v->type == VALUE_NULL) return put_literal(out, "null");
  if (!value_has_bytes(v)) return put_number(out, v);
  *out++ = '"';
  out = v->type == VALUE_TEXT ? put_text(out, v, f) : base64_encode(out, v->bytes, v->size);
  *out++ = '"';
  return out;
}

static char *write_single_value(char *out, const value *v, formatter *f) {
  return write_value(out, v, f);
}

// The most output for one byte of a value.
#define PER_TEXT_BYTE 6 // An escape with four hex digits.
#define PER_BLOB_BYTE 2 // Base64, rounded up.

static void write_rows(formatter *f, const batch *rows) {
  format_rows(f, rows, write_value, PER_TEXT_BYTE, PER_BLOB_BYTE);
}

// A JSON string, or null, in the task's arena.
static const char *quoted(exporter *e, const char *text) {
  formatter scratch = {.style = e->formatter.style};
  format_value(&scratch, text ? text_value(text) : (value){.type = VALUE_NULL}, write_single_value);
  return arena_take(&e->task->memory, &scratch.out);
}

static layout *lay_out_objects(exporter *e, const char *ending) {
  arena *memory = &e->task->memory;
  layout *l = exporter_new_layout(e, "", "", ending);
  const char **names = exporter_column_names(e);
  if (names) names_make_distinct(e->task, names, l->columns);
  for (int i = 0; names && i < l->columns; i++) {
    const char *key = arena_format(memory, "%c%s:", i ? ',' : '{', quoted(e, names[i]));
    l->glue[i] = piece_of(memory, key);
  }
  return l;
}

static void begin_lines(exporter *e) { lay_out_objects(e, "}\n"); }

static void begin_array(exporter *e) {
  layout *l = lay_out_objects(e, "}");
  l->opening = piece_of(&e->task->memory, "[\n");
  l->separator = piece_of(&e->task->memory, ",\n");
  l->closing = piece_of(&e->task->memory, "\n]\n");
  if (!e->has_row) buffer_append_text(&e->formatter.out, "[]\n");
}

static void open_result(exporter *e) {
  buffer_append_text(&e->formatter.out, e->statements ? ",{\"columns\":" : "{\"columns\":");
}

static void begin_result(exporter *e) {
  static const char *const types[] = {[SQLITE_INTEGER] = "integer",
                                      [SQLITE_FLOAT] = "float",
                                      [SQLITE_TEXT] = "text",
                                      [SQLITE_BLOB] = "blob",
                                      [SQLITE_NULL] = "null"};
  buffer *out = &e->formatter.out;
  layout *l = exporter_new_layout(e, "[", ",", "]");
  l->separator = piece_of(&e->task->memory, ",");
  const char **names = exporter_column_names(e);
  open_result(e);
  for (int i = 0; names && i < l->columns; i++)
    buffer_format(out, "%c{\"name\":%s,\"decltype\":%s,\"type\":\"%s\"}", i ? ',' : '[',
                  quoted(e, names[i]), quoted(e, sqlite3_column_decltype(e->statement, i)),
                  types[e->has_row ? sqlite3_column_type(e->statement, i) : SQLITE_NULL]);
  buffer_append_text(out, "],\"rows\":[");
}

static void end_result(exporter *e) {
  buffer *out = &e->formatter.out;
  const task *t = e->task;
  if (!e->has_begun) open_result(e);
  buffer_append_text(out, e->has_begun ? "]" : "null,\"rows\":null");
  if (t->failure.code)
    buffer_format(out, ",\"changes\":0,\"last_insert_rowid\":null,\"error\":%s}",
                  quoted(e, t->failure.message));
  else
    buffer_format(out, ",\"changes\":%lld,\"last_insert_rowid\":%lld,\"error\":null}",
                  sqlite3_changes64(t->db), sqlite3_last_insert_rowid(t->db));
}

const writer json_array_writer = {.begin = begin_array, .write_rows = write_rows};
const writer json_lines_writer = {.begin = begin_lines, .write_rows = write_rows};
const writer json_results_writer = {
    .begin = begin_result, .write_rows = write_rows, .end = end_result, .takes_scripts = true};

void plan_json_results(exporter *e, const char *sql) {
  e->writer = &json_results_writer;
  e->formatter.style.ascii_only = true;
  exporter_add_text(e, "{\"sql\":%s,\"results\":[", quoted(e, sql));
  exporter_add(e, (section){.query = sql});
  exporter_add_text(e, "]}");
}

typedef struct json_options {
  enum { LAYOUT_OBJECTS, LAYOUT_LINES, LAYOUT_RESULTS } layout;
} json_options;

static const char *const layouts[] = {"objects", "lines", "results", NULL};
static const option_field fields[] = {OPTION_CHOICE(json_options, layout, "layout", layouts),
                                      OPTIONS_END};

void json_plan(exporter *e, const options *given) {
  json_options o = {LAYOUT_OBJECTS};
  options_read(e->task, given, fields, &o);
  e->writer = o.layout == LAYOUT_LINES ? &json_lines_writer : &json_array_writer;
  const char *query = rows_query(e, given);
  if (o.layout == LAYOUT_RESULTS) plan_json_results(e, query);
  else exporter_add(e, (section){.query = query});
}
