// Reads JSON values from a source's window. Beyond the standard it takes comments, a comma after
// the last item, NaN and Infinity.
#ifndef IMPEXP_IMPORT_JSON_JSON_VALUES_H
#define IMPEXP_IMPORT_JSON_JSON_VALUES_H

#include "../../base/batch.h"
#include "../../io/source.h"

#define JSON_MAX_DEPTH 1000

// No token that can be cut short and still look wrong is longer: "\ud83d\udc4d".
#define JSON_LONGEST_TOKEN 12

// Each function returns false where it cannot go on: with the source's failure set, or because the
// window ends and the source has more.
typedef struct json_cursor {
  struct source *source;
  const char *p;
  batch *into;
  bool has_lone_surrogate, has_nan;
} json_cursor;

// Moves past the comments at the cursor and the space after them, or to the window's end if that
// cuts one short.
void json_skip_comments(json_cursor *c);

// Skips white space and comments, and returns the next byte, which is NUL at the end of the window.
ALWAYS_INLINE char json_peek(json_cursor *c) {
  while (is_space(*c->p)) c->p++;
  if (*c->p == '/') json_skip_comments(c);
  return *c->p;
}

// Moves past `symbol` if that comes next. It mostly does so at once, which saves the peek.
ALWAYS_INLINE bool json_accept(json_cursor *c, char symbol) {
  if (*c->p != symbol && json_peek(c) != symbol) return false;
  c->p++;
  return true;
}

// Reports that `what` should have come next, unless the window merely ended.
bool json_expected(json_cursor *c, const char *what);

// What comes next in an array or object.
typedef enum json_next { JSON_ITEM, JSON_CLOSED, JSON_STUCK } json_next;

// Moves past the comma before an item, or past the closing bracket and any comma before it.
ALWAYS_INLINE json_next json_next_item(json_cursor *c, char closing, bool needs_comma) {
  bool lacks_comma = needs_comma && !json_accept(c, ',');
  if (json_accept(c, closing)) return JSON_CLOSED;
  if (!lacks_comma) return JSON_ITEM;
  json_expected(c, closing == '}' ? "',' or '}'" : "',' or ']'");
  return JSON_STUCK;
}

ALWAYS_INLINE char json_closing_of(char opening) { return opening == '{' ? '}' : ']'; }

// Fails unless one more level may open at this depth.
bool json_check_depth(json_cursor *c, int depth);

// These check what is at the cursor and move past it: a number or a word, and a string's escape.
bool json_skip_scalar(json_cursor *c);
bool json_skip_escape(json_cursor *c);

// These add one value. A number is a VALUE_DECIMAL, and an array or object is compact JSON text.
bool json_read_string(json_cursor *c);
bool json_read_value(json_cursor *c);

// Reads a member's name and its colon. The name is valid until the batch next grows.
bool json_read_name(json_cursor *c, value *name);

ALWAYS_INLINE bool json_equals(const value *v, const char *text) {
  return v->type == VALUE_TEXT && strlen(text) == v->size && !memcmp(text, v->bytes, v->size);
}

// Whether a failure lies in the text, so that other text may still be read.
ALWAYS_INLINE bool json_is_bad_text(const failure *f) {
  return f->code == FAIL_MALFORMED || f->code == FAIL_TRUNCATED || f->code == FAIL_WRONG_FORMAT;
}

ALWAYS_INLINE value *json_last(const json_cursor *c) {
  return batch_values(c->into) + batch_count(c->into) - 1;
}

#endif
