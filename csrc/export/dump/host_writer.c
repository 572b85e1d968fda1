#include "host_writer.h"

#include "../../base/codec.h"
#include "../../base/utf8.h"
#include "../writers.h"
#include "host.h"

#define PER_BYTE 2        // The most output for one byte: hex, an escape or a doubled quote.
#define PER_VALUE 160     // The most around those: a comma, and a replace() for each escape.
#define PIECE_BYTES 49000 // Of a value, in one statement.
static_assert(PIECE_BYTES * PER_BYTE + 2 * PER_VALUE < D1_STATEMENT_BYTES, "a piece must fit");

// Loaders work on lines and search for words without regard to quotes. What they would change is
// written as a backslash and a letter, which replace() turns back. The backslash's own escape is
// undone last, so that it cannot form another.
enum { ESCAPE_LF, ESCAPE_CR, ESCAPE_NUL, ESCAPE_SPACE, ESCAPE_BACKSLASH, ESCAPE_NONE };
static const struct {
  char letter, code[sizeof "92"];
} escapes[] = {{'n', "10"}, {'r', "13"}, {'0', "0"}, {'s', "32"}, {'b', "92"}};

static bool is_inside_phrase(const value *v, size_t space) {
  const size_t before = sizeof "BEGIN" - 1;
  const size_t size = sizeof WRANGLER_PHRASE - 1;
  if (space < before || v->size - (space - before) < size) return false;
  return !memcmp(v->bytes + space - before, WRANGLER_PHRASE, size);
}

ALWAYS_INLINE int escape_at(const value *v, size_t i) {
  switch (v->bytes[i]) {
  case '\n': return ESCAPE_LF;
  case '\r': return ESCAPE_CR;
  case '\0': return ESCAPE_NUL;
  case '\\': return ESCAPE_BACKSLASH;
  case ' ': return is_inside_phrase(v, i) ? ESCAPE_SPACE : ESCAPE_NONE;
  default: return ESCAPE_NONE;
  }
}

static char *put_text(char *out, const value *v, formatter *f) {
  bool is_used[ESCAPE_NONE + 1] = {false};
  for (size_t i = 0; i < v->size; i++) is_used[escape_at(v, i)] = true;
  bool needs_escapes = false;
  for (int i = 0; i < ESCAPE_BACKSLASH; i++) needs_escapes |= is_used[i];
  // Text that is not UTF-8 is written in hex.
  if (!needs_escapes || !utf8_is_valid(v->bytes, v->size)) return sql_write_value(out, v, f);

  for (int i = 0; i < ESCAPE_NONE; i++)
    if (is_used[i]) out = put_literal(out, "replace(");
  *out++ = '\'';
  for (size_t i = 0; i < v->size; i++) {
    int escape = escape_at(v, i);
    if (escape != ESCAPE_NONE) *out++ = '\\';
    else if (v->bytes[i] == '\'') *out++ = '\'';
    *out++ = escape == ESCAPE_NONE ? v->bytes[i] : escapes[escape].letter;
  }
  *out++ = '\'';
  for (int i = 0; i < ESCAPE_NONE; i++) {
    if (!is_used[i]) continue;
    out = put_literal(out, ",'\\");
    *out++ = escapes[i].letter;
    out = put_literal(out, "',char(");
    out = put_bytes(out, escapes[i].code, strlen(escapes[i].code));
    out = put_literal(out, "))");
  }
  return out;
}

static void add_value(formatter *f, const value *v) {
  size_t size = value_has_bytes(v) ? v->size : 0;
  uint64_t room = PER_VALUE + (uint64_t)size * PER_BYTE;
  char *out = buffer_reserve(&f->out, room < SIZE_MAX ? (size_t)room : SIZE_MAX);
  if (!out) return;
  buffer_commit(&f->out, v->type == VALUE_TEXT ? put_text(out, v, f) : sql_write_value(out, v, f));
}

static void add_integer(formatter *f, int n) {
  value v = value_integer(n);
  add_value(f, &v);
}

// The size of the next piece. Text is cut between characters, where it has any.
static uint32_t piece_size(const value *rest) {
  if (rest->size <= PIECE_BYTES) return rest->size;
  for (uint32_t back = 0; rest->type == VALUE_TEXT && back < UTF8_MAX_BYTES; back++)
    if (!utf8_is_continuation((uint8_t)rest->bytes[PIECE_BYTES - back])) return PIECE_BYTES - back;
  return PIECE_BYTES;
}

// Builds the value in PIECES_TABLE, under its column's number. In a UTF-8 database || joins bytes
// as they are, so a BLOB only needs a cast at the end.
static void add_pieces(formatter *f, value rest, int column) {
  buffer_append_text(&f->out, "REPLACE INTO " PIECES_TABLE " VALUES(");
  add_integer(f, column);
  buffer_append_text(&f->out, ",'');\n");
  while (rest.size) {
    value part = rest;
    part.size = piece_size(&rest);
    buffer_append_text(&f->out, "UPDATE " PIECES_TABLE " SET v=v||");
    add_value(f, &part);
    buffer_append_text(&f->out, " WHERE id=");
    add_integer(f, column);
    buffer_append_text(&f->out, ";\n");
    rest.bytes += part.size;
    rest.size -= part.size;
  }
}

static void add_reference(formatter *f, const value *v, int column) {
  buffer_append_text(&f->out, v->type == VALUE_BLOB ? "(SELECT CAST(v AS BLOB)" : "(SELECT v");
  buffer_append_text(&f->out, " FROM " PIECES_TABLE " WHERE id=");
  add_integer(f, column);
  buffer_append_text(&f->out, ")");
}

static bool is_longer(const value *v, size_t bytes) {
  return value_has_bytes(v) && v->size > bytes;
}

// Values of more than `longest` bytes are taken from PIECES_TABLE.
static void add_insert(formatter *f, const value *row, size_t longest) {
  const layout *l = &f->layout;
  for (int i = 0; i < l->columns; i++) {
    buffer_append(&f->out, l->glue[i].text, l->glue[i].size);
    if (is_longer(&row[i], longest)) add_reference(f, &row[i], i);
    else add_value(f, &row[i]);
  }
  buffer_append(&f->out, l->glue[l->columns].text, l->glue[l->columns].size);
}

// How many bytes of text and BLOBs are sure to fit into one INSERT.
static size_t sure_room(size_t label_size, int columns) {
  size_t fixed = label_size + (size_t)(columns + 1) * PER_VALUE;
  return fixed < D1_STATEMENT_BYTES ? (D1_STATEMENT_BYTES - fixed) / PER_BYTE : 0;
}

bool d1_may_need_pieces(size_t label_size, int columns, size_t bytes) {
  return bytes > sure_room(label_size, columns);
}

// A row goes in whole with one INSERT, so no constraint or trigger sees part of a value.
static void add_d1_row(formatter *f, const value *row) {
  const layout *l = &f->layout;
  size_t start = f->out.size;
  add_insert(f, row, SIZE_MAX);
  if (f->out.size - start < D1_STATEMENT_BYTES) return;
  f->out.size = start;
  size_t share = sure_room(l->glue[0].size, l->columns) / (size_t)l->columns;
  for (int i = 0; i < l->columns; i++)
    if (is_longer(&row[i], share)) add_pieces(f, row[i], i);
  add_insert(f, row, share);
}

static void write_d1_rows(formatter *f, const batch *rows) {
  for (size_t i = 0; i < batch_count(rows); i += (size_t)f->layout.columns)
    add_d1_row(f, batch_values(rows) + i);
}

static void write_turso_rows(formatter *f, const batch *rows) {
  for (size_t i = 0; i < batch_count(rows); i += (size_t)f->layout.columns)
    add_insert(f, batch_values(rows) + i, SIZE_MAX);
}

static void begin(exporter *e) { exporter_new_layout(e, e->section->label, ",", ");\n"); }

const writer d1_writer = {.begin = begin, .write_rows = write_d1_rows};
const writer turso_writer = {.begin = begin, .write_rows = write_turso_rows};
