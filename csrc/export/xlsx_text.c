#include "xlsx_text.h"

#include <ctype.h>

#include "../base/scan.h"
#include "../base/utf8.h"

#define ESCAPE_DIGITS 4
#define FIRST_WIDE 0x2e80 // From here on, most characters are East Asian or emoji.

// Returns the character's size. A byte that is not valid reads as U+FFFD of size 1.
ALWAYS_INLINE int read_character(const char *p, const char *end, uint32_t *c) {
  *c = (uint8_t)*p;
  if (*c < FIRST_NON_ASCII) return 1;
  int size = utf8_read(p, end, c);
  if (size) return size;
  *c = REPLACEMENT_CHARACTER;
  return 1;
}

ALWAYS_INLINE bool is_illegal_in_xml(uint32_t c) {
  return c < ' ' ? c != '\t' && c != '\n' && c != '\r' : unicode_is_fffe_or_ffff(c);
}

// Whether a reader would take the underscore at `p` for the start of _xHHHH_. LibreOffice does so
// even with fewer digits.
static bool looks_escaped(const char *p, const char *end) {
  if (end - p < 2 || p[1] != 'x') return false;
  const char *digits = p + 2;
  const char *after = digits;
  while (after < end && after - digits < ESCAPE_DIGITS && isxdigit((uint8_t)*after)) after++;
  if (after == digits || after == end) return false;
  uint32_t next;
  read_character(after, end, &next);
  // The next character's own escape would supply the closing underscore.
  return next == '_' || is_illegal_in_xml(next);
}

static char *put_escape(char *out, uint32_t c) {
  out = put_literal(out, "_x");
  for (int digit = ESCAPE_DIGITS - 1; digit >= 0; digit--)
    *out++ = "0123456789ABCDEF"[(c >> 4 * digit) & 15];
  return put_literal(out, "_");
}

ALWAYS_INLINE lanes needs_care(lanes v) {
  lanes markup = lanes_or(lanes_either(v, '<', '>'), lanes_either(v, '&', '_'));
  return lanes_or(markup, lanes_unusual(v, ' '));
}

char *xlsx_text_write(char *out, const char *p, const char *end, int64_t *invalid_bytes) {
  while (scan_copy(&out, &p, end, needs_care)) {
    uint32_t c;
    int size = read_character(p, end, &c);
    if (c == '<') out = put_literal(out, "&lt;");
    else if (c == '>') out = put_literal(out, "&gt;");
    else if (c == '&') out = put_literal(out, "&amp;");
    else if (c == '\r') out = put_literal(out, "&#13;"); // More readers know this than _x000D_.
    else if (is_illegal_in_xml(c) || (c == '_' && looks_escaped(p, end))) out = put_escape(out, c);
    else if (c == REPLACEMENT_CHARACTER && size == 1) {
      out = put_literal(out, UTF8_REPLACEMENT);
      ++*invalid_bytes;
    } else out = (char *)memcpy(out, p, UTF8_MAX_BYTES) + size;
    p += size;
  }
  return out;
}

size_t xlsx_text_length(const char *p, const char *end) {
  size_t units = 0;
  while (p < end) {
    uint32_t c;
    p += read_character(p, end, &c);
    units += c < FIRST_SUPPLEMENTARY ? 1 : 2;
  }
  return units;
}

int xlsx_text_width(const char *p, const char *end, int most) {
  enum { NORMAL = 4, CAPITAL = 5, WIDE = 8 }; // In quarters of a digit.
  int quarters = 0;
  while (p < end && quarters < most * NORMAL) {
    uint32_t c;
    p += read_character(p, end, &c);
    if (c >= FIRST_WIDE) quarters += WIDE;
    else quarters += c >= 'A' && c <= 'Z' ? CAPITAL : NORMAL;
  }
  int width = (quarters + NORMAL - 1) / NORMAL;
  return width < most ? width : most;
}
