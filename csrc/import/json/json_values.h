// Reads JSON values from a source's window.
#ifndef IMPEXP_IMPORT_JSON_JSON_VALUES_H
#define IMPEXP_IMPORT_JSON_JSON_VALUES_H

#include "../../base/batch.h"
#include "../../io/source.h"

#define JSON_MAX_DEPTH 1000

// Each function returns false where it cannot go on: with the source's failure set, or because the
// window ends and the source has more.
typedef struct json_cursor {
  struct source *source;
  const char *p;
  batch *into;
  bool has_lone_surrogate;
} json_cursor;

// Skips white space and returns the next byte, which is NUL at the end of the window.
ALWAYS_INLINE char json_peek(json_cursor *c) {
  while (is_space(*c->p)) c->p++;
  return *c->p;
}

// Moves past `symbol` if that comes next.
ALWAYS_INLINE bool json_accept(json_cursor *c, char symbol) {
  if (json_peek(c) != symbol) return false;
  c->p++;
  return true;
}

// Reports that `what` should have come next, unless the window merely ended.
bool json_expected(json_cursor *c, const char *what);

// These add one value. A number is a VALUE_DECIMAL, and an array or object is compact JSON text.
bool json_read_string(json_cursor *c);
bool json_read_value(json_cursor *c);

// Reads a member's name and its colon. The name is valid until the batch next grows.
bool json_read_name(json_cursor *c, value *name);

ALWAYS_INLINE value *json_last(const json_cursor *c) {
  return batch_values(c->into) + batch_count(c->into) - 1;
}

#endif
