// Turns a batch of rows into text. Every format is the same loop: fixed text around each value,
// and the format's own way of writing a value. Runs on the helper thread, so it never calls SQLite.
#ifndef IMPEXP_EXPORT_FORMAT_H
#define IMPEXP_EXPORT_FORMAT_H

#include <assert.h>

#include "../base/arena.h"
#include "../base/batch.h"
#include "../base/failure.h"
#include "../base/number.h"

// Text with BUFFER_SLACK after it.
typedef struct piece {
  const char *text;
  size_t size;
} piece;

typedef struct layout {
  int columns;
  piece *glue; // Before each column, and after the last.
  // Around and between the rows of a group. A table is one group unless group_bytes is set.
  piece opening, separator, closing;
  size_t group_bytes;
  const uint8_t *kinds; // Per column, for formats that need them.
} layout;

typedef enum blob_style { BLOB_SQLITE, BLOB_ORACLE, BLOB_SQL_SERVER, BLOB_MYSQL } blob_style;

typedef struct style {
  bool original; // Write as the original SQL functions do.
  blob_style blobs;
  bool raw_line_ends; // SQL: a CRLF is written as it is.
  bool escape_formulas;
  bool ascii_only;
  piece null_text;
} style;

typedef struct formatter {
  struct layout layout;
  struct style style;
  buffer out;
  size_t group_size; // 0 between groups.
  int64_t invalid_texts, escaped_formulas;
  void *state;            // The writer's own, if it needs any.
  struct failure failure; // For rows that the format cannot hold.
} formatter;

// Writes one value and returns the end. It has VALUE_OVERHEAD bytes of room, and for each byte of
// text or BLOB what its format declares.
typedef char *(*value_writer)(char *out, const value *v, formatter *f);
#define VALUE_OVERHEAD 128

piece piece_of(arena *a, const char *text);

#define SHORT_PIECE 32
static_assert(SHORT_PIECE <= BUFFER_SLACK, "put_piece copies past the end of a short piece");

ALWAYS_INLINE char *put_piece(char *out, piece p) {
  if (p.size > SHORT_PIECE) return put_bytes(out, p.text, p.size);
  memcpy(out, p.text, SHORT_PIECE); // A fixed length needs no call.
  return out + p.size;
}

// Room for a batch at the end of f->out, or NULL.
char *format_reserve(formatter *f, const batch *rows, size_t per_text_byte, size_t per_blob_byte);

// Ends the current group, if there is one.
void format_close_group(formatter *f);

// Each format calls this with constants, and so gets a loop of its own with the writer inlined.
ALWAYS_INLINE void format_rows(formatter *f, const batch *rows, value_writer write_value,
                               size_t per_text_byte, size_t per_blob_byte) {
  char *out = format_reserve(f, rows, per_text_byte, per_blob_byte);
  const layout l = f->layout;
  const value *v = batch_values(rows);
  if (!out || !v) return;
  for (const value *end = v + batch_count(rows); v < end;) {
    const char *start = out;
    out = put_piece(out, f->group_size ? l.separator : l.opening);
    for (int column = 0; column < l.columns; column++) {
      out = put_piece(out, l.glue[column]);
      out = write_value(out, v++, f);
    }
    out = put_piece(out, l.glue[l.columns]);
    f->group_size += (size_t)(out - start);
    if (l.group_bytes && f->group_size >= l.group_bytes) {
      out = put_piece(out, l.closing);
      f->group_size = 0;
    }
  }
  buffer_commit(&f->out, out);
}

// Appends one value from anywhere, such as a column name, to f->out.
void format_value(formatter *f, value v, value_writer write_value);

value text_value(const char *text);

ALWAYS_INLINE char *put_number(char *out, const value *v) {
  if (v->type == VALUE_INTEGER) return number_format_integer(out, v->integer);
  return number_format_real(out, v->real);
}

#endif
