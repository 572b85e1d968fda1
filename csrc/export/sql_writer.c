// INSERT statements that every SQLite version, and its shell, reads back exactly.
#include <stdio.h>

#include "../base/codec.h"
#include "../base/scan.h"
#include "../base/utf8.h"
#include "writers.h"

#define MARKER_MAX 12

// The shell drops the CR of a CRLF and stops at a NUL, so each is written as a marker that
// replace() turns back. A chain of || would exceed the limit on an expression's depth.
typedef struct marker {
  char text[MARKER_MAX];
  size_t size; // 0 if the text does not need it.
} marker;

static bool contains(const value *v, const char *part, size_t size) {
  const char *end = v->bytes + v->size;
  for (const char *p = v->bytes; (p = memchr(p, part[0], (size_t)(end - p))); p++)
    if ((size_t)(end - p) >= size && !memcmp(p, part, size)) return true;
  return false;
}

// A marker that the text does not hold: a backslash, `letter`, and if need be a hash. Only its
// first byte is a backslash, so no occurrence can straddle a marker and the text around it.
static marker unused_marker(const value *v, char letter) {
  enum { PREFIX_SIZE = 2, FNV_PRIME = 16777619 };
  marker m = {{'\\', letter}, PREFIX_SIZE};
  uint32_t hash = 0;
  while (contains(v, m.text, m.size)) {
    // Candidates come from a multiplicative hash of the text, so that it is hard to build a text
    // which holds many of them.
    for (uint32_t i = 0; i < v->size; i++) hash = (hash + (uint8_t)v->bytes[i] + 1) * FNV_PRIME;
    int digits = snprintf(m.text + PREFIX_SIZE, MARKER_MAX - PREFIX_SIZE, "%08x", (unsigned)hash);
    m.size = PREFIX_SIZE + (size_t)digits;
  }
  return m;
}

static char *put_replacement(char *out, const marker *m, const char *ending) {
  if (!m->size) return out;
  out = put_literal(out, ",'");
  out = put_bytes(out, m->text, m->size);
  return put_bytes(out, ending, strlen(ending));
}

static char *put_hex_as_text(char *out, const value *v) {
  out = put_literal(out, "CAST(X'");
  out = hex_encode(out, v->bytes, v->size);
  return put_literal(out, "' AS TEXT)");
}

ALWAYS_INLINE lanes needs_care(lanes v) {
  return lanes_or(lanes_unusual(v, 1), lanes_either(v, '\'', '\r'));
}

// Returns NULL at a byte that is not UTF-8, or that needs a marker and has none.
ALWAYS_INLINE char *put_quoted(char *out, const value *v, const style *s, const marker *cr,
                               const marker *nul) {
  const char *p = v->bytes;
  const char *end = p + v->size;
  *out++ = '\'';
  while (scan_copy(&out, &p, end, needs_care)) {
    if ((uint8_t)*p >= FIRST_NON_ASCII) {
      if (!utf8_copy_run(&out, &p, end)) return NULL;
      continue;
    }
    char c = *p++;
    bool starts_crlf = c == '\r' && p < end && *p == '\n';
    if (c == '\0' || (starts_crlf && !s->raw_line_ends)) {
      const marker *m = c ? cr : nul;
      if (!m) return NULL;
      out = put_bytes(out, m->text, m->size);
    } else {
      if (c == '\'') *out++ = c;
      *out++ = c;
    }
  }
  *out++ = '\'';
  return out;
}

// For text that put_quoted turned down: with markers, or in hex if it is not UTF-8.
static char *put_awkward_text(char *start, const value *v, const style *s) {
  marker cr = {0};
  marker nul = {0};
  if (!s->raw_line_ends && contains(v, "\r\n", 2)) cr = unused_marker(v, 'r');
  if (contains(v, "", 1)) nul = unused_marker(v, '0');
  char *out = start;
  if (cr.size) out = put_literal(out, "replace(");
  if (nul.size) out = put_literal(out, "replace(");
  out = put_quoted(out, v, s, &cr, &nul);
  if (!out) return put_hex_as_text(start, v);
  out = put_replacement(out, &cr, "',char(13))");
  return put_replacement(out, &nul, "',char(0))");
}

ALWAYS_INLINE char *put_blob(char *out, const value *v, blob_style blobs) {
  switch (blobs) {
  case BLOB_SQLITE: out = put_literal(out, "X'"); break;
  case BLOB_ORACLE: out = put_literal(out, "'"); break;
  case BLOB_SQL_SERVER: out = put_literal(out, "0x"); break;
  case BLOB_MYSQL: out = put_literal(out, "x'"); break;
  }
  out = hex_encode(out, v->bytes, v->size);
  return blobs == BLOB_SQL_SERVER ? out : put_literal(out, "'");
}

ALWAYS_INLINE char *write_value(char *out, const value *v, formatter *f) {
  switch (v->type) {
  case VALUE_INTEGER: return number_format_integer(out, v->integer);
  case VALUE_REAL: return number_format_sql_real(out, v->real);
  case VALUE_BLOB: return put_blob(out, v, f->style.blobs);
  case VALUE_UTF16: return put_hex_as_text(out, v);
  case VALUE_NULL: return put_literal(out, "NULL");
  default: {
    char *end = put_quoted(out, v, &f->style, NULL, NULL);
    return end ? end : put_awkward_text(out, v, &f->style);
  }
  }
}

char *sql_write_value(char *out, const value *v, formatter *f) { return write_value(out, v, f); }

// The most output for one byte of a value.
#define PER_TEXT_BYTE MARKER_MAX // A NUL or a CR.
#define PER_BLOB_BYTE 2          // Hex.

static void write_rows(formatter *f, const batch *rows) {
  format_rows(f, rows, write_value, PER_TEXT_BYTE, PER_BLOB_BYTE);
}

static void begin(exporter *e) { exporter_new_layout(e, e->section->label, ",", ");\n"); }

const writer sql_writer = {.begin = begin, .write_rows = write_rows, .keeps_utf16 = true};
