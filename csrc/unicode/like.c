// LIKE with Unicode's simple case folding, which keeps one character one character.
#include "../base/utf8.h"
#include "../sql/module.h"
#include "functions.h"

// A match may read this many characters again, and some more for each byte of the text.
#define BASE_BUDGET 200000000
#define BUDGET_PER_BYTE 64

#define ASCII_CASE_BIT 0x20
#define NO_ESCAPE UINT32_MAX
#define FIRST_STRAY_BYTE (LAST_CHARACTER + 1) // A byte that is not UTF-8 matches only itself.

// Only these two fold into ASCII from outside it.
#define KELVIN_SIGN_LEAD '\xe2'
#define LONG_S_LEAD '\xc5'

typedef enum like_result { LIKE_NO, LIKE_YES, LIKE_TOO_COSTLY } like_result;

// It ends at the first NUL, as for the built-in LIKE. `end` only bounds the reading of a character.
typedef struct cursor {
  const char *p, *end;
} cursor;

ALWAYS_INLINE uint32_t next(cursor *c) {
  uint32_t character = (uint8_t)*c->p;
  int size = character < FIRST_NON_ASCII ? 1 : utf8_read(c->p, c->end, &character);
  c->p += size ? size : 1;
  return size ? character : FIRST_STRAY_BYTE + character;
}

ALWAYS_INLINE uint32_t fold(const unicode_state *state, uint32_t c) {
  if (c < FIRST_NON_ASCII) return c >= 'A' && c <= 'Z' ? c | ASCII_CASE_BIT : c;
  if (!state->like_is_on || c > LAST_CHARACTER) return c;
  return (uint32_t)state->icu->text.u_foldCase((int32_t)c, 0);
}

// Skips the text that cannot match the start of what follows a %.
ALWAYS_INLINE void skip_to_candidate(cursor *text, char first, uint32_t escape) {
  if ((uint8_t)first >= FIRST_NON_ASCII || first == '_' || first == '%') return;
  if ((uint32_t)first == escape) return;
  char stops[4] = {first};
  if (is_letter(first)) stops[1] = (char)(first ^ ASCII_CASE_BIT);
  if (first == 'k' || first == 'K') stops[2] = KELVIN_SIGN_LEAD;
  if (first == 's' || first == 'S') stops[2] = LONG_S_LEAD;
  text->p += strcspn(text->p, stops);
}

// Only the latest % is ever tried again: whatever an earlier one could take, it can take as well.
// So there is no recursion, and the cost is at most the text times the longest run without a %.
static like_result match(const unicode_state *state, cursor pattern, cursor text, uint32_t escape) {
  int64_t budget = BASE_BUDGET + BUDGET_PER_BYTE * (int64_t)(text.end - text.p);
  const char *retry_pattern = NULL;
  const char *retry_text = NULL;
  for (;;) {
    if (!*pattern.p) {
      if (!*text.p) return LIKE_YES;
    } else {
      uint32_t wanted = next(&pattern);
      bool is_escaped = wanted == escape;
      if (is_escaped && !*pattern.p) return LIKE_NO;
      if (is_escaped) wanted = next(&pattern);
      if (wanted == '%' && !is_escaped) {
        if (!*pattern.p) return LIKE_YES;
        skip_to_candidate(&text, *pattern.p, escape);
        retry_pattern = pattern.p;
        retry_text = text.p;
        continue;
      }
      if (!*text.p) return LIKE_NO;
      uint32_t found = next(&text);
      if (found == wanted || (wanted == '_' && !is_escaped)) continue;
      if (fold(state, found) == fold(state, wanted)) continue;
    }
    if (!retry_pattern) return LIKE_NO;
    budget -= pattern.p - retry_pattern;
    if (budget < 0) return LIKE_TOO_COSTLY;
    pattern.p = retry_pattern;
    text.p = retry_text;
    next(&text);
    skip_to_candidate(&text, *pattern.p, escape);
    retry_text = text.p;
  }
}

// False for NULL, and without memory, which SQLite then reports by itself.
ALWAYS_INLINE bool read_text(sqlite3_value *from, cursor *c) {
  c->p = (const char *)sqlite3_value_text(from);
  if (c->p) c->end = c->p + sqlite3_value_bytes(from);
  return c->p != NULL;
}

static bool read_escape(sqlite3_context *context, sqlite3_value *from, uint32_t *escape) {
  cursor c;
  if (!read_text(from, &c)) return false;
  *escape = next(&c);
  if (*escape && !*c.p) return true;
  module_raise(context, "ESCAPE expression must be a single character");
  return false;
}

void unicode_like(sqlite3_context *context, int argc, sqlite3_value **argv) {
  const unicode_state *state = sqlite3_user_data(context);
  if (state->like_skips_blobs &&
      (sqlite3_value_type(argv[0]) == SQLITE_BLOB || sqlite3_value_type(argv[1]) == SQLITE_BLOB)) {
    sqlite3_result_int(context, 0);
    return;
  }
  uint32_t escape = NO_ESCAPE;
  cursor pattern, text;
  if (argc == 3 && !read_escape(context, argv[2], &escape)) return;
  if (!read_text(argv[0], &pattern) || !read_text(argv[1], &text)) return;
  sqlite3 *db = sqlite3_context_db_handle(context);
  if (pattern.end - pattern.p > sqlite3_limit(db, SQLITE_LIMIT_LIKE_PATTERN_LENGTH, -1)) {
    module_raise(context, "LIKE or GLOB pattern too complex");
    return;
  }
  like_result result = match(state, pattern, text, escape);
  if (result == LIKE_TOO_COSTLY) module_raise(context, "LIKE pattern too complex for this text");
  else sqlite3_result_int(context, result == LIKE_YES);
}
