// RFC 4180. Text is always quoted and numbers never are, so that the two stay apart.
#include "../base/codec.h"
#include "../base/formula.h"
#include "../base/scan.h"
#include "../base/utf8.h"
#include "rows_query.h"
#include "writers.h"

ALWAYS_INLINE lanes needs_care(lanes v) {
  return lanes_or(lanes_unusual(v, 0), lanes_equal(v, '"'));
}

ALWAYS_INLINE char *put_text(char *out, const value *v, formatter *f) {
  const char *p = v->bytes;
  const char *end = p + v->size;
  if (f->style.escape_formulas && formula_needs_escape(p, end)) {
    *out++ = '\'';
    f->escaped_formulas++;
  }
  while (scan_copy(&out, &p, end, needs_care)) {
    if (*p == '"') out = put_literal(out, "\"\"");
    else if (utf8_copy_run(&out, &p, end)) continue;
    else if (f->style.original) *out++ = *p;
    else {
      // One stray byte would make readers take the whole file for another encoding.
      out = put_literal(out, UTF8_REPLACEMENT);
      f->invalid_texts++;
    }
    p++;
  }
  return out;
}

ALWAYS_INLINE char *write_value(char *out, const value *v, formatter *f) {
  if (v->type == VALUE_NULL)
    return f->style.null_text.size ? put_piece(out, f->style.null_text) : out;
  if (!value_has_bytes(v)) return put_number(out, v);
  *out++ = '"';
  out = v->type == VALUE_TEXT ? put_text(out, v, f) : hex_encode(out, v->bytes, v->size);
  *out++ = '"';
  return out;
}

char *csv_write_value(char *out, const value *v, formatter *f) { return write_value(out, v, f); }

// The most output for one byte of a value.
#define PER_TEXT_BYTE 3 // U+FFFD.
#define PER_BLOB_BYTE 2 // Hex.

static void write_rows(formatter *f, const batch *rows) {
  format_rows(f, rows, write_value, PER_TEXT_BYTE, PER_BLOB_BYTE);
}

static void write_header(exporter *e, const layout *l) {
  formatter *f = &e->formatter;
  const char **names = exporter_column_names(e);
  if (!names) return;
  for (int i = 0; i <= l->columns; i++) {
    buffer_append(&f->out, l->glue[i].text, l->glue[i].size);
    if (i < l->columns) format_value(f, text_value(names[i]), csv_write_value);
  }
  e->extra_records++;
}

static void begin(exporter *e) {
  const char delimiter[] = {e->delimiter, 0};
  const char *prefix = e->section->label;
  const char *first = "";
  if (prefix && *prefix) first = arena_format(&e->task->memory, "\"%w\"%s", prefix, delimiter);
  const layout *l = exporter_new_layout(e, first, delimiter, "\r\n");
  if (e->header) write_header(e, l);
}

const writer csv_writer = {.begin = begin, .write_rows = write_rows};

typedef struct csv_options {
  bool has_header, has_bom, escapes_formulas;
  char delimiter;
  const char *null_text;
} csv_options;

static const option_field fields[] = {
    OPTION(csv_options, has_header, "header"),
    OPTION(csv_options, has_bom, "bom"),
    OPTION(csv_options, escapes_formulas, "escapeFormulas"),
    OPTION(csv_options, delimiter, "delimiter"),
    OPTION(csv_options, null_text, "nullText"),
    OPTIONS_END,
};

void csv_plan(exporter *e, const options *given) {
  csv_options o = {.null_text = ""};
  options_read(e->task, given, fields, &o);
  e->writer = &csv_writer;
  e->header = o.has_header;
  e->delimiter = o.delimiter;
  e->formatter.style.escape_formulas = o.escapes_formulas;
  e->formatter.style.null_text = piece_of(&e->task->memory, o.null_text);
  exporter_add(e, (section){.text = o.has_bom ? UTF8_BOM : NULL, .query = rows_query(e, given)});
}
