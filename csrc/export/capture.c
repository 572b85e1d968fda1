#include "capture.h"

#include "../base/clock.h"
#include "../base/utf8.h"

#define ROWS_PER_CLOCK_READ 64

// SQLite turns half a surrogate pair, U+FFFE and U+FFFF into something else on the way through
// UTF-8.
static bool survives_utf8(const char *p, size_t size, bool big_endian) {
  for (const char *end = p + size; end - p >= 2;) {
    uint32_t character;
    int length = utf16_read(p, end, big_endian, &character);
    if (!length || character == 0xfffe || character == 0xffff) return false;
    p += length;
  }
  return true;
}

static bool read_utf16(sqlite3_value *from, int encoding, value *v) {
  bool big_endian = encoding == SQLITE_UTF16BE;
  *v = (value){.type = VALUE_UTF16};
  v->bytes = big_endian ? sqlite3_value_text16be(from) : sqlite3_value_text16le(from);
  v->size = (uint32_t)sqlite3_value_bytes16(from);
  if (!v->bytes) return false;
  return !survives_utf8(v->bytes, v->size, big_endian) || query_read_value(from, v);
}

// Where the current row's values are. They are safe to read because our caller holds the
// connection's lock, which sqlite3_column_value takes again for each: a tenth of an export's time.
// SQLite keeps a row in an array, so while its first value stays in place, so do the others.
typedef struct row_place {
  char *first;
  ptrdiff_t stride; // 0 unless the row was seen to be an array.
} row_place;

ALWAYS_INLINE char *ask_for(sqlite3_stmt *statement, int column) {
  return (char *)sqlite3_column_value(statement, column);
}

NEVER_INLINE row_place locate_row(sqlite3_stmt *statement, int columns) {
  uintptr_t first = (uintptr_t)ask_for(statement, 0);
  uintptr_t stride = (uintptr_t)ask_for(statement, columns > 1) - first;
  for (int i = 2; i < columns; i++)
    if ((uintptr_t)ask_for(statement, i) != first + (uintptr_t)i * stride) stride = 0;
  return (row_place){(char *)first, (ptrdiff_t)stride};
}

ALWAYS_INLINE bool capture_row(sqlite3_stmt *statement, int columns, row_place *row, int utf16,
                               batch *into) {
  if (ask_for(statement, 0) != row->first) *row = locate_row(statement, columns);
  for (int i = 0; i < columns; i++) {
    sqlite3_value *from =
        (void *)(row->stride || !i ? row->first + i * row->stride : ask_for(statement, i));
    int type = sqlite3_value_type(from);
    value v;
    if (!(utf16 && type == SQLITE_TEXT ? read_utf16(from, utf16, &v)
                                       : query_read_typed(from, type, &v)))
      return false;
    v.column = (uint16_t)i;
    if (!(value_has_bytes(&v) ? batch_add_copy(into, v, v.bytes, v.size) : batch_add(into, v)))
      return false;
  }
  return true;
}

bool capture_rows(task *t, sqlite3_stmt *statement, int utf16, batch *into, int64_t *rows,
                  int64_t deadline) {
  int columns = sqlite3_column_count(statement);
  row_place row = {0};
  for (int64_t count = 1;; count++) {
    if (!capture_row(statement, columns, &row, utf16, into)) return fail_memory(&t->failure);
    ++*rows;
    if (!query_step(t, statement)) return false;
    if (batch_is_full(into)) return true;
    // The first rows each read the clock, in case the query is a slow one.
    bool is_due = count < 8 || count % ROWS_PER_CLOCK_READ == 0;
    if (deadline && is_due && clock_milliseconds() >= deadline) return true;
  }
}
