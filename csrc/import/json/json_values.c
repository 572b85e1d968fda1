#include "json_values.h"

#include <assert.h>
#include <math.h>

#include "../../base/codec.h"
#include "../../base/scan.h"
#include "../../base/utf8.h"

#define UNIT_DIGITS 4
#define UNIT_ESCAPE_BYTES 6 // A backslash, a u and the digits.

// UTF-16 writes a character from U+10000 on as two surrogates, each with ten of its bits.
#define HIGH_SURROGATES 0xd800
#define LOW_SURROGATES 0xdc00
#define SURROGATE_BITS 10
#define FIRST_PAIRED 0x10000
#define REPLACEMENT_CHARACTER 0xfffd

// The end of the comment at `p`, or NULL if it does not end before `end`.
static const char *comment_end(const char *p, const char *end) {
  bool is_block = p[1] == '*';
  for (p += strlen("/*"); p < end; p++) {
    if (is_block && p[0] == '*' && p[1] == '/') return p + strlen("*/");
    if (!is_block && (*p == '\n' || *p == '\r')) return p;
  }
  return NULL;
}

void json_skip_comments(json_cursor *c) {
  const source *s = c->source;
  while (c->p[0] == '/' && (c->p[1] == '/' || c->p[1] == '*')) {
    const char *after = comment_end(c->p, s->end);
    bool is_never_closed = !after && s->is_last && c->p[1] == '*';
    if (is_never_closed) return;
    c->p = after ? after : s->end;
    while (is_space(*c->p)) c->p++;
  }
}

bool json_expected(json_cursor *c, const char *what) {
  source *s = c->source;
  size_t left = (size_t)(s->end - c->p);
  if (left < JSON_LONGEST_TOKEN && !s->is_last) return false;
  int64_t line = source_line_at(s, c->p);
  if (!left)
    return fail_at(&s->failure, FAIL_TRUNCATED, line, "the JSON is cut off: expected %s", what);
  size_t shown = utf8_truncate(c->p, left, JSON_LONGEST_TOKEN), on_line = strcspn(c->p, "\r\n");
  if (!on_line)
    return fail_at(&s->failure, FAIL_MALFORMED, line, "expected %s, but the line ends", what);
  return fail_at(&s->failure, FAIL_MALFORMED, line, "expected %s, but found %.*s", what,
                 (int)(shown < on_line ? shown : on_line), c->p);
}

bool json_check_depth(json_cursor *c, int depth) {
  return depth <= JSON_MAX_DEPTH ||
         fail_at(&c->source->failure, FAIL_LIMIT, source_line_at(c->source, c->p),
                 "the JSON is nested more than %d deep", JSON_MAX_DEPTH);
}

// json_expected, for the functions that return the end of their output.
static char *stop_expecting(json_cursor *c, const char *what) {
  json_expected(c, what);
  return NULL;
}

ALWAYS_INLINE lanes ends_run(lanes v) {
  return lanes_or(lanes_either(v, '"', '\\'), lanes_either(v, '\n', 0));
}

// The code unit of the \u escape at `p`, or -1 if there is none.
static int64_t escaped_unit(const char *p) {
  return p[0] == '\\' && p[1] == 'u' ? hex_number(p + 2, UNIT_DIGITS) : -1;
}

static bool is_surrogate(int64_t unit, int64_t first) {
  return unit >= first && unit < first + (1 << SURROGATE_BITS);
}

// Reads one \u escape, or the two of a surrogate pair. Returns the character, or -1.
static int64_t read_unicode_escape(json_cursor *c) {
  int64_t unit = escaped_unit(c->p);
  if (unit < 0) return -1;
  c->p += UNIT_ESCAPE_BYTES;
  bool is_high = is_surrogate(unit, HIGH_SURROGATES);
  if (!is_high && !is_surrogate(unit, LOW_SURROGATES)) return unit;
  int64_t low = is_high ? escaped_unit(c->p) : -1;
  if (!is_surrogate(low, LOW_SURROGATES)) {
    c->has_lone_surrogate = true;
    return REPLACEMENT_CHARACTER;
  }
  c->p += UNIT_ESCAPE_BYTES;
  return FIRST_PAIRED + ((unit - HIGH_SURROGATES) << SURROGATE_BITS) + (low - LOW_SURROGATES);
}

// Writes what the escape at the cursor means and returns its end, or NULL if it is not valid.
static char *put_escape(json_cursor *c, char *out) {
  static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
  const char *letter = c->p[1] ? strchr(letters, c->p[1]) : NULL;
  if (letter) {
    c->p += 2;
    *out = meanings[letter - letters];
    return out + 1;
  }
  int64_t character = read_unicode_escape(c);
  return character < 0 ? NULL : utf8_write(out, (uint32_t)character);
}

bool json_skip_escape(json_cursor *c) {
  char meaning[JSON_LONGEST_TOKEN];
  return put_escape(c, meaning) || json_expected(c, "a valid escape");
}

// Writes the text of the string at the cursor, which is never longer than the string. Returns its
// end, or NULL.
ALWAYS_INLINE char *unquote(json_cursor *c, char *out) {
  assert(*c->p == '"');
  c->p++;
  while (scan_copy(&out, &c->p, c->source->end, ends_run)) {
    if (*c->p == '"') {
      c->p++;
      return out;
    }
    if (*c->p != '\\') return stop_expecting(c, "the string's closing quote");
    out = put_escape(c, out);
    if (!out) return stop_expecting(c, "a valid escape");
  }
  c->p = c->source->end;
  return stop_expecting(c, "the string's closing quote");
}

// Room for any value, since none is longer than the rest of the window.
ALWAYS_INLINE char *reserve(json_cursor *c) {
  return batch_reserve(c->into, (size_t)(c->source->end - c->p));
}

bool json_read_string(json_cursor *c) {
  if (*c->p != '"' && json_peek(c) != '"') return json_expected(c, "a string");
  char *start = reserve(c);
  char *end = start ? unquote(c, start) : NULL;
  return end && batch_add_written(c->into, (value){.type = VALUE_TEXT}, end);
}

bool json_read_name(json_cursor *c, value *name) {
  if (*c->p != '"' && json_peek(c) != '"') return json_expected(c, "a name in double quotes");
  char *start = reserve(c);
  char *end = start ? unquote(c, start) : NULL;
  if (!end) return false;
  *name = (value){.type = VALUE_TEXT, .size = (uint32_t)(end - start), .bytes = start};
  return json_accept(c, ':') || json_expected(c, "':'");
}

static const char *skip_digits(const char *p) {
  if (!is_digit(*p)) return NULL;
  while (is_digit(*p)) p++;
  return p;
}

// The end of the number at the cursor, or NULL. The cursor moves to a fraction or exponent, so that
// an error shows where the digits are missing.
ALWAYS_INLINE const char *number_end(json_cursor *c) {
  const char *p = c->p;
  if (*p == '-') p++;
  p = *p == '0' ? p + 1 : skip_digits(p);
  if (p && *p == '.') {
    c->p = p + 1;
    p = skip_digits(c->p);
  }
  if (p && (*p == 'e' || *p == 'E')) {
    bool has_sign = p[1] == '+' || p[1] == '-';
    c->p = has_sign ? p + 2 : p + 1;
    p = skip_digits(c->p);
  }
  return p;
}

ALWAYS_INLINE const char *word_end(const char *p, const char *word) {
  return strncmp(p, word, strlen(word)) ? NULL : p + strlen(word);
}

ALWAYS_INLINE bool is_infinity(const char *p) { return p[*p == '-'] == 'I'; }

ALWAYS_INLINE bool skip_scalar(json_cursor *c) {
  const char *end;
  switch (*c->p) {
  case 't': end = word_end(c->p, "true"); break;
  case 'f': end = word_end(c->p, "false"); break;
  case 'n': end = word_end(c->p, "null"); break;
  case 'N': end = word_end(c->p, "NaN"); break;
  default: end = is_infinity(c->p) ? word_end(c->p + (*c->p == '-'), "Infinity") : number_end(c);
  }
  if (!end) return json_expected(c, "a value");
  c->p = end;
  return true;
}

bool json_skip_scalar(json_cursor *c) { return skip_scalar(c); }

// The copy functions check a value and write it as compact, standard JSON. They return the end of
// what they wrote, or NULL.

// A string keeps its escapes, so half a surrogate pair is not lost here.
static char *copy_scalar(json_cursor *c, char *out) {
  const char *start = c->p;
  bool had_surrogate = c->has_lone_surrogate;
  bool is_valid = *start == '"' ? unquote(c, out) != NULL : json_skip_scalar(c);
  if (!is_valid) return NULL;
  c->has_lone_surrogate = had_surrogate;
  if (*start == 'N') {
    c->has_nan = true;
    return put_bytes(out, "null", strlen("null"));
  }
  if (is_infinity(start)) {
    const char *overflow = *start == '-' ? "-9e999" : "9e999";
    return put_bytes(out, overflow, strlen(overflow));
  }
  return put_bytes(out, start, (size_t)(c->p - start));
}

// A member's name and its colon.
static char *copy_name(json_cursor *c, char *out) {
  if (*c->p != '"' && json_peek(c) != '"') return stop_expecting(c, "a name in double quotes");
  out = copy_scalar(c, out);
  if (!out) return NULL;
  if (!json_accept(c, ':')) return stop_expecting(c, "':'");
  *out++ = ':';
  return out;
}

static char *copy_value(json_cursor *c, char *out, int depth) {
  char opening = json_peek(c);
  bool is_object = opening == '{';
  if (!is_object && opening != '[') return copy_scalar(c, out);
  if (!json_check_depth(c, depth)) return NULL;
  char closing = json_closing_of(opening);
  *out++ = *c->p++;
  for (bool is_first = true;; is_first = false) {
    json_next next = json_next_item(c, closing, !is_first);
    if (next == JSON_STUCK) return NULL;
    if (next == JSON_CLOSED) break;
    if (!is_first) *out++ = ',';
    if (is_object) out = copy_name(c, out);
    if (out) out = copy_value(c, out, depth + 1);
    if (!out) return NULL;
  }
  *out++ = closing;
  return out;
}

static bool read_nested(json_cursor *c) {
  // Only NaN grows, by one byte in three.
  size_t left = (size_t)(c->source->end - c->p);
  char *start = batch_reserve(c->into, left + left / strlen("NaN"));
  char *end = start ? copy_value(c, start, 1) : NULL;
  return end && batch_add_written(c->into, (value){.type = VALUE_TEXT}, end);
}

bool json_read_value(json_cursor *c) {
  char first = json_peek(c);
  const char *start = c->p;
  if (first == '"') return json_read_string(c);
  if (first == '[' || first == '{') return read_nested(c);
  if (!skip_scalar(c)) return false;
  if (first == 'N') c->has_nan = true;
  if (first == 'n' || first == 'N') return batch_add(c->into, value_null());
  if (is_infinity(start))
    return batch_add(c->into,
                     (value){.type = VALUE_REAL, .real = first == '-' ? -HUGE_VAL : HUGE_VAL});
  if (first == 't' || first == 'f') return batch_add(c->into, value_integer(first == 't'));
  return batch_add_copy(c->into, (value){.type = VALUE_DECIMAL}, start, (size_t)(c->p - start));
}
