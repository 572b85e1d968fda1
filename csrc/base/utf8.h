// Reading and writing Unicode characters.
#ifndef IMPEXP_BASE_UTF8_H
#define IMPEXP_BASE_UTF8_H

#include "platform.h"

#define UTF8_REPLACEMENT "\xef\xbf\xbd"
#define UTF8_BOM "\xef\xbb\xbf"
#define UTF8_MAX_BYTES 4

#define FIRST_NON_ASCII 0x80
#define FIRST_THREE_BYTE 0x800
#define REPLACEMENT_CHARACTER 0xfffd
#define FIRST_SUPPLEMENTARY 0x10000 // From here on: four bytes of UTF-8, two units of UTF-16.
#define LAST_CHARACTER 0x10ffff
#define FIRST_HIGH_SURROGATE 0xd800
#define FIRST_LOW_SURROGATE 0xdc00

// Whether the byte is 10xxxxxx, as all but the first of a character are.
ALWAYS_INLINE bool utf8_is_continuation(uint8_t byte) { return (byte & 0xc0) == 0x80; }

ALWAYS_INLINE bool unicode_is_surrogate(uint32_t c) {
  return (c & ~0x7ffu) == FIRST_HIGH_SURROGATE;
}

// U+FFFE and U+FFFF, which XML forbids and SQLite replaces when it converts text.
ALWAYS_INLINE bool unicode_is_fffe_or_ffff(uint32_t c) { return c == 0xfffe || c == 0xffff; }

// The two units of a supplementary character, each with ten of its bits.
ALWAYS_INLINE uint32_t utf16_high_surrogate(uint32_t c) {
  return FIRST_HIGH_SURROGATE + ((c - FIRST_SUPPLEMENTARY) >> 10);
}
ALWAYS_INLINE uint32_t utf16_low_surrogate(uint32_t c) { return FIRST_LOW_SURROGATE + (c & 0x3ff); }

// Reads the character at a byte that is not ASCII. Returns its length, or 0 if it is not valid.
ALWAYS_INLINE int utf8_read(const char *text, const char *end, uint32_t *character) {
  // The first bytes that RFC 3629 allows, by the length that they announce.
  enum { LEAD_OF_TWO = 0xc2, LEAD_OF_THREE = 0xe0, LEAD_OF_FOUR = 0xf0, LAST_LEAD = 0xf4 };
  const uint8_t *p = (const uint8_t *)text;
  int size = 2;
  if (p[0] >= LEAD_OF_THREE) size = p[0] < LEAD_OF_FOUR ? 3 : 4;
  if (p[0] < LEAD_OF_TWO || p[0] > LAST_LEAD) return 0;
  if (end - text < size || !utf8_is_continuation(p[1])) return 0;
  // The first byte gives the bits below its length mark, and each other byte six.
  uint32_t c = (p[0] & (0x7fu >> size)) << 6 | (p[1] & 0x3f);
  if (size > 2) {
    if (!utf8_is_continuation(p[2])) return 0;
    c = c << 6 | (p[2] & 0x3f);
    if (size > 3) {
      c = c << 6 | (p[3] & 0x3f);
      if (!utf8_is_continuation(p[3]) || c < FIRST_SUPPLEMENTARY || c > LAST_CHARACTER) return 0;
    } else if (c < FIRST_THREE_BYTE || unicode_is_surrogate(c)) return 0;
  }
  *character = c;
  return size;
}

// Copies the characters from *p up to the next ASCII one, advancing both pointers. Returns false
// where it stops at a byte that is not valid.
ALWAYS_INLINE bool utf8_copy_run(char **out, const char **p, const char *end) {
  do {
    uint32_t character;
    int size = utf8_read(*p, end, &character);
    if (!size) return false;
    memcpy(*out, *p, UTF8_MAX_BYTES); // A fixed length needs no call.
    *out += size;
    *p += size;
  } while (*p < end && (uint8_t) * *p >= FIRST_NON_ASCII);
  return true;
}

// Writes up to four bytes and returns their end.
char *utf8_write(char *out, uint32_t character);

// The first byte that is not valid UTF-8, or `end`. The text needs BUFFER_SLACK.
const char *utf8_find_invalid(const char *p, const char *end);

// Whether all of the text is UTF-8. It needs no BUFFER_SLACK, so it may be SQLite's own.
bool utf8_is_valid(const char *text, size_t size);

size_t utf8_count_characters(const char *text, size_t size);

// The longest length up to `limit` that does not cut a character.
size_t utf8_truncate(const char *text, size_t size, size_t limit);

// Reads a character from at least two bytes of UTF-16. Returns its length, or 0 for half a pair.
int utf16_read(const char *text, const char *end, bool big_endian, uint32_t *character);

#endif
