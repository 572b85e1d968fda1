#include "span.h"

static const char *const spaces[] = {
    " ",
    "\xc2\xa0",     // No-break.
    "\xe2\x80\xaf", // Narrow no-break.
    "\xe2\x80\x89", // Thin.
    "\xe2\x80\x87", // As wide as a figure.
    NULL,
};

span span_of(const value *field) {
  span s = {field->bytes, field->bytes + field->size};
  span_trim(&s);
  return s;
}

bool span_take(span *s, const char *text) {
  if (s->start == s->end || *s->start != *text) return false;
  size_t size = strlen(text);
  if (!size || (size_t)(s->end - s->start) < size || memcmp(s->start, text, size)) return false;
  s->start += size;
  return true;
}

bool span_take_last(span *s, const char *text) {
  size_t size = strlen(text);
  if (!size || (size_t)(s->end - s->start) < size) return false;
  if (memcmp(s->end - size, text, size)) return false;
  s->end -= size;
  return true;
}

bool span_take_any(span *s, const char *const *texts) {
  for (; *texts; texts++)
    if (span_take(s, *texts)) return true;
  return false;
}

bool span_take_any_last(span *s, const char *const *texts) {
  for (; *texts; texts++)
    if (span_take_last(s, *texts)) return true;
  return false;
}

bool span_take_space(span *s) { return span_take_any(s, spaces); }

void span_trim(span *s) {
  while (span_take_space(s)) continue;
  while (s->start < s->end && !is_digit(s->end[-1]) && span_take_any_last(s, spaces)) continue;
}

bool span_starts_word(span s, const char *word) {
  for (const char *p = s.start; p < s.end; p++, word++) {
    int lower = *p >= 'A' && *p <= 'Z' ? *p - 'A' + 'a' : *p;
    if (!*word || lower != *word) return false;
  }
  return true;
}

bool span_is_word(span s, const char *word) {
  return span_starts_word(s, word) && !word[s.end - s.start];
}
