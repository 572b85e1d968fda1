// One SQLite value, outside SQLite.
#ifndef IMPEXP_BASE_VALUE_H
#define IMPEXP_BASE_VALUE_H

#include "platform.h"

// The first five have SQLite's own numbers.
typedef enum value_type {
  VALUE_INTEGER = 1,
  VALUE_REAL,
  VALUE_TEXT,
  VALUE_BLOB,
  VALUE_NULL,
  VALUE_UTF16,   // Text in a UTF-16 database's own bytes, because UTF-8 cannot carry it.
  VALUE_DECIMAL, // A number still in text form.
} value_type;

typedef struct value {
  uint8_t type;
  uint8_t flags; // The producer's to define.
  uint16_t column;
  uint32_t size;
  union {
    int64_t integer;
    double real;
    const char *bytes;
  };
} value;

ALWAYS_INLINE bool value_has_bytes(const value *v) {
  return v->type >= VALUE_TEXT && v->type != VALUE_NULL;
}

ALWAYS_INLINE value value_null(void) {
  value v = {VALUE_NULL, 0, 0, 0, {0}};
  return v;
}

ALWAYS_INLINE value value_integer(int64_t n) {
  value v = {VALUE_INTEGER, 0, 0, 0, {n}};
  return v;
}

// It points to the C string, and does not copy it.
ALWAYS_INLINE value value_text(const char *text) {
  value v = {VALUE_TEXT, 0, 0, (uint32_t)strlen(text), {0}};
  v.bytes = text;
  return v;
}

#endif
