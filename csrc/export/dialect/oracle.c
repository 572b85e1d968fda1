#include "oracle.h"

#include <math.h>

#include "../../base/utf8.h"
#include "statements.h"

#define LITERAL_BYTES 4000 // Beyond this, text must be a CLOB, and hex cannot be written.
#define LINE_BYTES 1000    // SQL*Plus ignores a line of more than 2,499.
#define BLOB_BYTES_PER_LINE (LINE_BYTES / 2)
#define MAX_NAME_BYTES 128

// Outside this range a literal is no NUMBER, and needs the suffix of a BINARY_DOUBLE.
#define SMALLEST_NUMBER 1e-125
#define NUMBER_LIMIT 1e125

static const char *name_fault(const char *name, name_role role) {
  (void)role;
  if (strlen(name) > MAX_NAME_BYTES) return "it is longer than 128 bytes";
  return strpbrk(name, "\"\r\n") ? "it has a double quote or a line break" : NULL;
}

static const char *fault_of(const value *v) {
  bool is_long = v->type == VALUE_BLOB && v->size > LITERAL_BYTES / 2;
  return is_long ? "a BLOB of more than 2,000 bytes in a literal" : NULL;
}

static char *put_real(char *out, double x) {
  if (isinf(x)) {
    if (x < 0) *out++ = '-';
    return put_literal(out, "BINARY_DOUBLE_INFINITY");
  }
  out = number_format_real(out, x);
  bool exceeds_number = x != 0 && (fabs(x) < SMALLEST_NUMBER || fabs(x) >= NUMBER_LIMIT);
  return exceeds_number ? put_literal(out, "d") : out;
}

static char *put_blob(char *out, const value *v) {
  if (!v->size) return put_literal(out, "EMPTY_BLOB()");
  out = put_literal(out, "HEXTORAW('");
  for (uint32_t done = 0; done < v->size; done += BLOB_BYTES_PER_LINE) {
    uint32_t left = v->size - done;
    if (done) out = put_literal(out, "'||\n'");
    out = hex_encode(out, v->bytes + done, left < BLOB_BYTES_PER_LINE ? left : BLOB_BYTES_PER_LINE);
  }
  return put_literal(out, "')");
}

// Control characters go through CHR(), as SQL*Plus trims lines and ends a statement at some.
static char *put_text(char *out, const value *v) {
  const char *line = out;
  if (v->size > LITERAL_BYTES) out = put_literal(out, "TO_CLOB('')||");
  *out++ = '\'';
  for (uint32_t i = 0; i < v->size; i++) {
    uint8_t c = (uint8_t)v->bytes[i];
    if (out - line >= LINE_BYTES && !utf8_is_continuation(c)) {
      out = put_literal(out, "'||\n'");
      line = out;
    }
    if (c < ' ') {
      out = put_literal(out, "'||CHR(");
      out = number_format_integer(out, c);
      out = put_literal(out, ")||'");
    } else {
      if (c == '\'') *out++ = '\'';
      *out++ = (char)c;
    }
  }
  return put_literal(out, "'");
}

static char *write_value(char *out, const value *stored, formatter *f) {
  scratch room;
  column_class class = class_of(stored, f);
  const value v = value_for_column(stored, f, &room);
  switch (v.type) {
  case VALUE_NULL: return put_literal(out, "NULL");
  case VALUE_INTEGER: return number_format_integer(out, v.integer);
  case VALUE_REAL: return put_real(out, v.real);
  case VALUE_BLOB: return put_blob(out, &v);
  default:
    if (class == CLASS_DATE) out = put_literal(out, "DATE ");
    if (class == CLASS_DATETIME || class == CLASS_UTC) out = put_literal(out, "TIMESTAMP ");
    return put_text(out, &v);
  }
}

// The most output for one byte of a value.
#define PER_TEXT_BYTE 14 // '||CHR(31)||' and its share of the line breaks.
#define PER_BLOB_BYTE 3  // Hex, with line breaks.

static void write_rows(formatter *f, const batch *rows) {
  format_rows(f, rows, write_value, PER_TEXT_BYTE, PER_BLOB_BYTE);
}

static void begin(exporter *e) { exporter_new_layout(e, e->section->label, ",\n", ");\n"); }

static void add_rows(transfer *x, const table *t) {
  buffer names = {0};
  size_t line_start = 0;
  FOR_EACH_COLUMN (c, t) {
    if (names.size - line_start > LINE_BYTES) {
      line_start = names.size;
      buffer_append_text(&names, ",\n");
    } else if (names.size) buffer_append_text(&names, ", ");
    buffer_append_text(&names, script_name(x, c->name));
    if (c->profile.has_empty_text)
      task_warn(x->task, "EMPTY_AS_NULL", 0, "Oracle stores the empty text in %s.%s as NULL",
                t->name, c->name);
  }
  script_add_rows(x, t,
                  transfer_format(x, "INSERT INTO %s (%s) VALUES (\n", script_name(x, t->name),
                                  arena_take(&x->task->memory, &names)));
}

static void write_script(transfer *x) {
  script_add(x, "SET DEFINE OFF\nSET FEEDBACK OFF\nWHENEVER SQLERROR EXIT FAILURE ROLLBACK\n"
                "ALTER SESSION SET TIME_ZONE = '+00:00';\nSET CONSTRAINTS ALL DEFERRED;\n");
  script_parents_first(x, add_rows);
  script_add(x, "COMMIT;\n");
}

const dialect oracle_dialect = {
    .option = "oracle",
    .title = "Oracle",
    .quotes = "\"\"",
    .writer = &(const writer){.begin = begin, .write_rows = write_rows},
    .name_fault = name_fault,
    .value_fault = fault_of,
    .write_script = write_script,
    .has_numeric = true,
};
