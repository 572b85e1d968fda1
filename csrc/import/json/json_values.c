#include "json_values.h"

#include "../../base/codec.h"
#include "../../base/scan.h"
#include "../../base/utf8.h"

// No token that can be cut short and still look wrong is longer: "\ud83d\udc4d".
#define LONGEST_TOKEN 12

bool json_expected(json_cursor *c, const char *what) {
  source *s = c->source;
  size_t left = (size_t)(s->end - c->p);
  if (left < LONGEST_TOKEN && !s->is_last) return false;
  int64_t line = source_line_at(s, c->p);
  if (!left)
    return fail_at(&s->failure, FAIL_TRUNCATED, line, "the JSON is cut off: expected %s", what);
  size_t shown = utf8_truncate(c->p, left, LONGEST_TOKEN), on_line = strcspn(c->p, "\r\n");
  if (!on_line)
    return fail_at(&s->failure, FAIL_MALFORMED, line, "expected %s, but the line ends", what);
  const char *before = c->p;
  while (before > s->window.data && is_space(*--before)) continue;
  bool is_trailing = *before == ',' && (*c->p == ']' || *c->p == '}');
  return fail_at(&s->failure, FAIL_MALFORMED, line, "expected %s, but found %.*s%s", what,
                 (int)(shown < on_line ? shown : on_line), c->p,
                 is_trailing ? "; JSON allows no comma after the last item" : "");
}

ALWAYS_INLINE lanes ends_run(lanes v) {
  return lanes_or(lanes_either(v, '"', '\\'), lanes_either(v, '\n', 0));
}

static char *put_escape(json_cursor *c, char *out) {
  static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
  const char *p = c->p, *letter = p[1] ? strchr(letters, p[1]) : NULL;
  if (letter) {
    c->p += 2;
    *out = meanings[letter - letters];
    return out + 1;
  }
  int64_t unit = p[1] == 'u' ? hex_number(p + 2, 4) : -1;
  if (unit < 0) return NULL;
  int64_t low = unit >> 10 == 0x36 && p[6] == '\\' && p[7] == 'u' ? hex_number(p + 8, 4) : -1;
  c->p += low >> 10 == 0x37 ? 12 : 6;
  if (low >> 10 == 0x37) unit = 0x10000 + ((unit & 0x3ff) << 10 | (low & 0x3ff));
  else if (unit >> 11 == 0x1b) c->has_lone_surrogate = true, unit = 0xfffd;
  return utf8_write(out, (uint32_t)unit);
}

// Returns the end of the text, or NULL. It is never longer than it was.
ALWAYS_INLINE char *unquote(json_cursor *c, char *out) {
  c->p++;
  while (scan_copy(&out, &c->p, c->source->end, ends_run)) {
    if (*c->p == '"') return c->p++, out;
    if (*c->p != '\\') return json_expected(c, "the string's closing quote"), NULL;
    if (!(out = put_escape(c, out))) return json_expected(c, "a valid escape"), NULL;
  }
  c->p = c->source->end;
  return json_expected(c, "the string's closing quote"), NULL;
}

ALWAYS_INLINE char *reserve(json_cursor *c) {
  return batch_reserve(c->into, (size_t)(c->source->end - c->p));
}

bool json_read_string(json_cursor *c) {
  if (json_peek(c) != '"') return json_expected(c, "a string");
  char *out = reserve(c);
  return out && (out = unquote(c, out)) &&
         batch_add_written(c->into, (value){.type = VALUE_TEXT}, out);
}

bool json_read_name(json_cursor *c, value *name) {
  if (json_peek(c) != '"') return json_expected(c, "a name in double quotes");
  char *start = reserve(c), *end = start ? unquote(c, start) : NULL;
  if (!end) return false;
  *name = (value){.type = VALUE_TEXT, .size = (uint32_t)(end - start), .bytes = start};
  return json_accept(c, ':') || json_expected(c, "':'");
}

static const char *skip_digits(const char *p) {
  if (!is_digit(*p)) return NULL;
  while (is_digit(*p)) p++;
  return p;
}

// Moves past a number, true, false or null.
static bool skip_scalar(json_cursor *c) {
  const char *p = c->p, *word = *p == 't'   ? "true"
                                : *p == 'f' ? "false"
                                : *p == 'n' ? "null"
                                            : NULL;
  if (word) p = strncmp(p, word, strlen(word)) ? NULL : p + strlen(word);
  else {
    p += *p == '-';
    p = *p == '0' ? p + 1 : skip_digits(p);
    if (p && *p == '.') c->p = p + 1, p = skip_digits(c->p);
    if (p && (*p | 32) == 'e') c->p = p + 1 + (p[1] == '+' || p[1] == '-'), p = skip_digits(c->p);
  }
  if (!p) return json_expected(c, "a value");
  c->p = p;
  return true;
}

// Checks a value and copies it without its white space.
static char *copy_compact(json_cursor *c, char *out, int depth) {
  char opening = json_peek(c), closing = opening == '[' ? ']' : '}';
  const char *start = c->p;
  if (opening != '[' && opening != '{') {
    bool had_surrogate = c->has_lone_surrogate; // Its escape is kept here.
    if (!(opening == '"' ? unquote(c, out) != NULL : skip_scalar(c))) return NULL;
    c->has_lone_surrogate = had_surrogate;
    return put_bytes(out, start, (size_t)(c->p - start));
  }
  if (depth > JSON_MAX_DEPTH)
    return fail_at(&c->source->failure, FAIL_LIMIT, source_line_at(c->source, c->p),
                   "the JSON is nested more than %d deep", JSON_MAX_DEPTH),
           NULL;
  *out++ = *c->p++;
  for (bool is_first = true; !json_accept(c, closing); is_first = false) {
    if (!is_first && !json_accept(c, ','))
      return json_expected(c, opening == '[' ? "',' or ']'" : "',' or '}'"), NULL;
    if (!is_first) *out++ = ',';
    if (opening == '{') {
      if (json_peek(c) != '"') return json_expected(c, "a name in double quotes"), NULL;
      if (!(out = copy_compact(c, out, depth))) return NULL;
      if (!json_accept(c, ':')) return json_expected(c, "':'"), NULL;
      *out++ = ':';
    }
    if (!(out = copy_compact(c, out, depth + 1))) return NULL;
  }
  *out++ = closing;
  return out;
}

bool json_read_value(json_cursor *c) {
  char first = json_peek(c);
  const char *start = c->p;
  if (first == '"') return json_read_string(c);
  if (first == '[' || first == '{') {
    char *out = reserve(c);
    return out && (out = copy_compact(c, out, 1)) &&
           batch_add_written(c->into, (value){.type = VALUE_TEXT}, out);
  }
  if (!skip_scalar(c)) return false;
  if (!is_letter(first))
    return batch_add_copy(c->into, (value){.type = VALUE_DECIMAL}, start, (size_t)(c->p - start));
  return batch_add(
      c->into, (value){.type = first == 'n' ? VALUE_NULL : VALUE_INTEGER, .integer = first == 't'});
}
