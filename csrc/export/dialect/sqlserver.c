#include "sqlserver.h"

#include <float.h>
#include <math.h>

#include "../../base/utf8.h"
#include "statements.h"

// The server compiles a whole batch before it runs any of it.
#define BYTES_PER_GO (64 * 1024)
#define MAX_NAME_CHARACTERS 128

// Inside a string too, sqlcmd expands $(name) and ends the batch at a line that reads GO, and the
// server joins lines at a backslash.
static bool confuses_sqlcmd(const char *p, size_t size) {
  for (size_t i = 0; i < size; i++) {
    bool is_control = (uint8_t)p[i] < ' ' && p[i] != '\t';
    bool starts_variable = p[i] == '$' && i + 1 < size && p[i + 1] == '(';
    if (is_control || starts_variable) return true;
  }
  return false;
}

static const char *name_fault(const char *name, name_role role) {
  if (utf8_count_characters(name, strlen(name)) > MAX_NAME_CHARACTERS)
    return "it is longer than 128 characters";
  if (role == NAME_TABLE && *name == '#') return "# starts a temporary table";
  return confuses_sqlcmd(name, strlen(name)) ? "it has $( or a control character" : NULL;
}

static const char *fault_of(const value *v) {
  if (v->type != VALUE_REAL) return NULL;
  if (isinf(v->real)) return "an infinite number";
  return v->real != 0 && fabs(v->real) < DBL_MIN ? "a number closer to 0 than 2.23e-308" : NULL;
}

// A unit of UTF-16LE, in hex.
static char *put_unit(char *out, uint32_t unit) {
  char bytes[BUFFER_SLACK] = {(char)unit, (char)(unit >> 8)};
  return hex_encode(out, bytes, 2);
}

static char *put_utf16(char *out, const char *p, const char *end) {
  out = put_literal(out, "CAST(0x");
  while (p < end) {
    uint32_t c = (uint8_t)*p;
    int size = c < FIRST_NON_ASCII ? 1 : utf8_read(p, end, &c);
    p += size ? size : 1;
    if (c >= FIRST_SUPPLEMENTARY) {
      out = put_unit(out, utf16_high_surrogate(c));
      c = utf16_low_surrogate(c);
    }
    out = put_unit(out, c);
  }
  return put_literal(out, " AS NVARCHAR(MAX))");
}

static char *write_value(char *out, const value *stored, formatter *f) {
  scratch room;
  const value v = value_for_column(stored, f, &room);
  if (v.type == VALUE_NULL) return put_literal(out, "NULL");
  if (v.type == VALUE_BLOB) return hex_encode(put_literal(out, "0x"), v.bytes, v.size);
  if (v.type != VALUE_TEXT) {
    char *end = put_number(out, &v);
    // Without an exponent the literal is a decimal, not a float.
    bool is_float = v.type == VALUE_REAL && class_of(stored, f) != CLASS_DECIMAL;
    return is_float && !memchr(out, 'e', (size_t)(end - out)) ? put_literal(end, "e0") : end;
  }
  if (confuses_sqlcmd(v.bytes, v.size)) return put_utf16(out, v.bytes, v.bytes + v.size);
  out = put_literal(out, "N'");
  for (uint32_t i = 0; i < v.size; i++) {
    char c = v.bytes[i];
    *out++ = c;
    if (c == '\'') *out++ = c;
  }
  return put_literal(out, "'");
}

// The most output for one byte of a value.
#define PER_TEXT_BYTE 4 // UTF-16 in hex.
#define PER_BLOB_BYTE 2 // Hex.

static void write_rows(formatter *f, const batch *rows) {
  format_rows(f, rows, write_value, PER_TEXT_BYTE, PER_BLOB_BYTE);
}

// A statement a row: the rows of one VALUES list would be converted to a common type.
static void begin(exporter *e) {
  layout *l = exporter_new_layout(e, e->section->label, ",", ");\n");
  l->closing = piece_of(&e->task->memory, "GO\n");
  l->group_bytes = BYTES_PER_GO;
}

static void set_identity_insert(transfer *x, const table *t, const char *setting) {
  const char *name = script_name(x, t->name);
  if (t->identity)
    script_add(x,
               "IF OBJECTPROPERTY(OBJECT_ID(N%Q), 'TableHasIdentity') = 1 "
               "SET IDENTITY_INSERT %s %s;\nGO\n",
               name, name, setting);
}

static void add_rows(transfer *x, const table *t) {
  set_identity_insert(x, t, "ON");
  script_add_rows(x, t,
                  transfer_format(x, "INSERT INTO %s (%s) VALUES (", script_name(x, t->name),
                                  script_columns(x, t)));
  set_identity_insert(x, t, "OFF");
}

static void write_script(transfer *x) {
  // Without the byte order mark, the tools read the file in the system's code page.
  script_add(x, UTF8_BOM "SET NOCOUNT ON;\nSET XACT_ABORT ON;\nSET QUOTED_IDENTIFIER ON;\n"
                         "SET DATEFORMAT ymd;\nBEGIN TRANSACTION;\nGO\n");
  script_parents_first(x, add_rows);
  script_add(x, "COMMIT;\nGO\n");
}

const dialect sqlserver_dialect = {
    .option = "sqlserver",
    .title = "SQL Server",
    .quotes = "[]",
    .writer = &(const writer){.begin = begin, .write_rows = write_rows},
    .name_fault = name_fault,
    .value_fault = fault_of,
    .folds_names = true,
    .write_script = write_script,
    .has_numeric = true,
};
