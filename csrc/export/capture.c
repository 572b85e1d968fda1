#include "capture.h"

#include "../base/clock.h"
#include "../base/utf8.h"

#define ROWS_PER_CLOCK_READ 64
#define FIRST_ROWS 8 // Each of these reads the clock, in case the query is a slow one.

// SQLite turns half a surrogate pair, U+FFFE and U+FFFF into something else on the way through
// UTF-8.
static bool survives_utf8(const char *p, size_t size, bool big_endian) {
  for (const char *end = p + size; end - p >= 2;) {
    uint32_t character;
    int length = utf16_read(p, end, big_endian, &character);
    if (!length || unicode_is_fffe_or_ffff(character)) return false;
    p += length;
  }
  return true;
}

// Reads text as UTF-8 if that loses nothing, and else as VALUE_UTF16. False if memory runs out.
static bool read_utf16(sqlite3_value *from, int encoding, value *v) {
  bool big_endian = encoding == SQLITE_UTF16BE;
  *v = (value){.type = VALUE_UTF16};
  v->bytes = big_endian ? sqlite3_value_text16be(from) : sqlite3_value_text16le(from);
  v->size = (uint32_t)sqlite3_value_bytes16(from);
  if (!v->bytes) return false;
  if (survives_utf8(v->bytes, v->size, big_endian)) return query_read_value(from, v);
  return true;
}

// Where the current row's values are. sqlite3_column_value takes the connection's lock for each
// value, though our caller holds it already: a tenth of an export's CPU time. SQLite keeps a row's
// values in an array, so their addresses can be computed instead, and stay valid while the first
// stays in place. That layout is not documented, so locate_row checks it against the addresses that
// SQLite gives.
typedef struct row_place {
  char *first;
  ptrdiff_t stride; // 0 unless the row was seen to be an array.
} row_place;

ALWAYS_INLINE char *ask_for(sqlite3_stmt *statement, int column) {
  return (char *)sqlite3_column_value(statement, column);
}

NEVER_INLINE row_place locate_row(sqlite3_stmt *statement, int columns) {
  uintptr_t first = (uintptr_t)ask_for(statement, 0);
  uintptr_t stride = columns > 1 ? (uintptr_t)ask_for(statement, 1) - first : 0;
  for (int i = 2; i < columns; i++)
    if ((uintptr_t)ask_for(statement, i) != first + (uintptr_t)i * stride) stride = 0;
  return (row_place){(char *)first, (ptrdiff_t)stride};
}

ALWAYS_INLINE sqlite3_value *value_at(sqlite3_stmt *statement, const row_place *row, int column) {
  if (row->stride || column == 0) return (void *)(row->first + column * row->stride);
  return sqlite3_column_value(statement, column);
}

// Returns false if memory runs out.
ALWAYS_INLINE bool capture_row(sqlite3_stmt *statement, int columns, row_place *row, int utf16,
                               batch *into) {
  if (ask_for(statement, 0) != row->first) *row = locate_row(statement, columns);
  for (int i = 0; i < columns; i++) {
    sqlite3_value *from = value_at(statement, row, i);
    int type = sqlite3_value_type(from);
    value v;
    bool is_read = utf16 && type == SQLITE_TEXT ? read_utf16(from, utf16, &v)
                                                : query_read_typed(from, type, &v);
    if (!is_read) return false;
    v.column = (uint16_t)i;
    bool is_added =
        value_has_bytes(&v) ? batch_add_copy(into, v, v.bytes, v.size) : batch_add(into, v);
    if (!is_added) return false;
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
    bool is_due = count < FIRST_ROWS || count % ROWS_PER_CLOCK_READ == 0;
    if (deadline && is_due && clock_milliseconds() >= deadline) return true;
  }
}
