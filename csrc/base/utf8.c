#include "utf8.h"

#include "scan.h"

char *utf8_write(char *out, uint32_t c) {
  if (c < FIRST_NON_ASCII) {
    *out = (char)c;
    return out + 1;
  }
  static const uint8_t length_marks[] = {[1] = 0xc0, [2] = 0xe0, [3] = 0xf0};
  int following = 1; // Continuation bytes, of six bits each.
  if (c >= FIRST_THREE_BYTE) following++;
  if (c >= FIRST_SUPPLEMENTARY) following++;
  *out++ = (char)(length_marks[following] | c >> (6 * following));
  while (following--) *out++ = (char)(0x80 | (c >> (6 * following) & 0x3f));
  return out;
}

ALWAYS_INLINE lanes not_ascii(lanes v) { return lanes_unusual(v, 0); }

const char *utf8_find_invalid(const char *p, const char *end) {
  while ((p = scan_find(p, end, not_ascii)) < end) {
    do {
      uint32_t character;
      int size = utf8_read(p, end, &character);
      if (!size) return p;
      p += size;
    } while (p < end && (uint8_t)*p >= FIRST_NON_ASCII);
  }
  return end;
}

static bool starts_with_ascii_word(const char *p, const char *end) {
  const uint64_t high_bits = 0x8080808080808080u;
  uint64_t word;
  if ((size_t)(end - p) < sizeof word) return false;
  memcpy(&word, p, sizeof word);
  return !(word & high_bits);
}

bool utf8_is_valid(const char *p, size_t size) {
  const char *end = p + size;
  while (p < end) {
    uint32_t character;
    int length = 1;
    if (starts_with_ascii_word(p, end)) length = sizeof(uint64_t);
    else if ((uint8_t)*p >= FIRST_NON_ASCII) length = utf8_read(p, end, &character);
    if (!length) return false;
    p += length;
  }
  return true;
}

size_t utf8_count_characters(const char *text, size_t size) {
  size_t count = 0;
  for (size_t i = 0; i < size; i++) count += !utf8_is_continuation(text[i]);
  return count;
}

size_t utf8_truncate(const char *text, size_t size, size_t limit) {
  if (size <= limit) return size;
  while (limit && utf8_is_continuation(text[limit])) limit--;
  return limit;
}

static uint32_t utf16_unit(const char *p, bool big_endian) {
  uint32_t high = (uint8_t)p[big_endian ? 0 : 1];
  uint32_t low = (uint8_t)p[big_endian ? 1 : 0];
  return high << 8 | low;
}

int utf16_read(const char *text, const char *end, bool big_endian, uint32_t *character) {
  uint32_t first = utf16_unit(text, big_endian);
  *character = first;
  if (!unicode_is_surrogate(first)) return 2;
  if (first >= FIRST_LOW_SURROGATE || end - text < 4) return 0;
  uint32_t second = utf16_unit(text + 2, big_endian);
  if (!unicode_is_surrogate(second) || second < FIRST_LOW_SURROGATE) return 0;
  uint32_t high_bits = first - FIRST_HIGH_SURROGATE;
  uint32_t low_bits = second - FIRST_LOW_SURROGATE;
  *character = FIRST_SUPPLEMENTARY + (high_bits << 10 | low_bits);
  return 4;
}
