#include "codec.h"

#include <assert.h>

#include "utf8.h"

// The long loops work on signed bytes, with arithmetic instead of tables and branches, which lets
// the compiler turn them into vector code for any processor.
#define HEX_BLOCK 16
#define BASE64_BLOCK 64

// Base64 spells three bytes as four digits of six bits. A 64-bit word takes twice that.
#define WORD_BYTES 6
#define WORD_DIGITS 8
#define SEXTET_MASK 63

// Each run of base64 digits lies this far above its values.
enum {
  UPPER_OFFSET = 'A' - 0,
  LOWER_OFFSET = 'a' - 26,
  DIGIT_OFFSET = '0' - 52,
  PLUS_OFFSET = '+' - 62,
  SLASH_OFFSET = '/' - 63
};

#define LOWER_CASE_BIT 0x20
#define LAST_CHARACTER 0x10ffff

// `amount` if `c` is above `limit`, and otherwise 0.
ALWAYS_INLINE int8_t if_above(int8_t c, int8_t limit, int8_t amount) {
  return (int8_t)(-(c > limit) & amount);
}

ALWAYS_INLINE int8_t hex_digit_for(int8_t nibble) {
  return (int8_t)(nibble + '0' + if_above(nibble, 9, 'A' - '9' - 1));
}

static void hex_encode_blocks(int8_t *restrict out, const uint8_t *restrict bytes, size_t blocks) {
  for (size_t i = 0; i < blocks * HEX_BLOCK; i++) {
    out[2 * i] = hex_digit_for((int8_t)(bytes[i] >> 4));
    out[2 * i + 1] = hex_digit_for((int8_t)(bytes[i] & 0xf));
  }
}

char *hex_encode(char *out, const char *bytes, size_t size) {
  hex_encode_blocks((int8_t *)out, (const uint8_t *)bytes, (size + HEX_BLOCK - 1) / HEX_BLOCK);
  return out + 2 * size;
}

// All bits set if `c` is from `first` to `last`.
ALWAYS_INLINE int8_t is_within(int8_t c, int8_t first, int8_t last) {
  return (int8_t)(-(c > first - 1) & -(c < last + 1));
}

ALWAYS_INLINE int8_t is_hex(int8_t c) {
  return (int8_t)(is_within(c, '0', '9') | is_within((int8_t)(c | LOWER_CASE_BIT), 'a', 'f'));
}

// The low four bits of 'A' and of 'a' are 1, which is 9 short of their value.
ALWAYS_INLINE uint8_t nibble_for(int8_t c) { return (uint8_t)((c & 0xf) + if_above(c, '9', 9)); }

int hex_digit(char c) { return is_hex((int8_t)c) ? nibble_for((int8_t)c) : -1; }

char *hex_decode(char *out, const char *text, size_t size) {
  int8_t is_invalid = size % 2;
  // Adding one turns all bits set into none. With ~ in its place, clang does not vectorise the
  // loop.
  for (size_t i = 0; i < size; i++) is_invalid |= (int8_t)(is_hex((int8_t)text[i]) + 1);
  if (is_invalid) return NULL;
  for (size_t i = 0; i < size / 2; i++)
    out[i] = (char)(nibble_for((int8_t)text[2 * i]) << 4 | nibble_for((int8_t)text[2 * i + 1]));
  return out + size / 2;
}

ALWAYS_INLINE uint64_t big_endian(uint64_t word) {
  return HOST_IS_BIG_ENDIAN ? word : swap64(word);
}

// Starts as if every value were an upper-case letter, and corrects that at the end of each run.
ALWAYS_INLINE int8_t base64_digit_for(int8_t sextet) {
  int digit = sextet + UPPER_OFFSET;
  digit += if_above(sextet, 25, LOWER_OFFSET - UPPER_OFFSET);
  digit -= if_above(sextet, 51, LOWER_OFFSET - DIGIT_OFFSET);
  digit -= if_above(sextet, 61, DIGIT_OFFSET - PLUS_OFFSET);
  digit += if_above(sextet, 62, SLASH_OFFSET - PLUS_OFFSET);
  return (int8_t)digit;
}

// Spreads six bytes over a word by halving all its fields at once (SWAR), and then turns the values
// into digits. Reads two bytes past the last six.
static void base64_encode_words(int8_t *restrict out, const uint8_t *restrict bytes, size_t words) {
  for (size_t i = 0; i < words; i++) {
    uint64_t bits;
    memcpy(&bits, bytes + WORD_BYTES * i, sizeof bits);
    bits = big_endian(bits) >> 16;                                         // 48 bits.
    bits = (bits << 8 & 0x00ffffff00000000) | (bits & 0x0000000000ffffff); // Two fields of 24.
    bits = (bits << 4 & 0x0fff00000fff0000) | (bits & 0x00000fff00000fff); // Four of 12.
    bits = (bits << 2 & 0x3f003f003f003f00) | (bits & 0x003f003f003f003f); // Eight of 6.
    bits = big_endian(bits);
    memcpy(out + WORD_DIGITS * i, &bits, WORD_DIGITS);
  }
  for (size_t i = 0; i < WORD_DIGITS * words; i++) out[i] = base64_digit_for(out[i]);
}

char *base64_encode(char *out, const char *bytes, size_t size) {
  static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const uint8_t *p = (const uint8_t *)bytes;
  const size_t overread = sizeof(uint64_t) - WORD_BYTES;
  size_t words = size < BASE64_BLOCK ? 0 : (size - overread) / WORD_BYTES;
  base64_encode_words((int8_t *)out, p, words);
  out += WORD_DIGITS * words;
  p += WORD_BYTES * words;
  size -= WORD_BYTES * words;
  for (; size >= 3; size -= 3) {
    uint32_t group = (uint32_t)p[0] << 16 | (uint32_t)p[1] << 8 | p[2];
    out[0] = alphabet[group >> 18];
    out[1] = alphabet[group >> 12 & SEXTET_MASK];
    out[2] = alphabet[group >> 6 & SEXTET_MASK];
    out[3] = alphabet[group & SEXTET_MASK];
    p += 3;
    out += 4;
  }
  if (!size) return out;

  // Zeros fill up the last group, and = takes the place of the digits that hold nothing else.
  char last[3] = {(char)p[0], size > 1 ? (char)p[1] : 0, 0};
  base64_encode(out, last, sizeof last);
  memset(out + size + 1, '=', sizeof last - size);
  return out + 4;
}

// One more than each character's value, so that 0 marks the rest.
#define FROM(first, value) [first] = (value) + 1
#define TWO_FROM(first, value) FROM(first, value), FROM((first) + 1, (value) + 1)
#define EIGHT_FROM(c, v)                                                                           \
  TWO_FROM(c, v), TWO_FROM((c) + 2, (v) + 2), TWO_FROM((c) + 4, (v) + 4), TWO_FROM((c) + 6, (v) + 6)
#define LETTERS_FROM(c, v)                                                                         \
  EIGHT_FROM(c, v), EIGHT_FROM((c) + 8, (v) + 8), EIGHT_FROM((c) + 16, (v) + 16),                  \
      TWO_FROM((c) + 24, (v) + 24)
static const uint8_t sextets[256] = {LETTERS_FROM('A', 0), LETTERS_FROM('a', 26),
                                     EIGHT_FROM('0', 52),  TWO_FROM('8', 60),
                                     FROM('+', 62),        FROM('/', 63)};

// What to add to a base64 digit to get its value; 0 for any other character.
ALWAYS_INLINE int8_t base64_shift_for(int8_t c) {
  int8_t shift = is_within(c, 'A', 'Z') & -UPPER_OFFSET;
  shift |= is_within(c, 'a', 'z') & -LOWER_OFFSET;
  shift |= is_within(c, '0', '9') & -DIGIT_OFFSET;
  shift |= -(c == '+') & -PLUS_OFFSET;
  shift |= -(c == '/') & -SLASH_OFFSET;
  return shift;
}

// The reverse of base64_encode_words. False, with nothing written, unless the block is digits
// alone.
static bool base64_decode_block(char *out, const int8_t *text) {
  int8_t values[BASE64_BLOCK];
  int8_t invalid = 0;
  for (int i = 0; i < BASE64_BLOCK; i++) {
    int8_t shift = base64_shift_for(text[i]);
    invalid |= (int8_t)(-(shift == 0));
    values[i] = (int8_t)(text[i] + shift);
  }
  for (int i = 0; !invalid && i < BASE64_BLOCK / WORD_DIGITS; i++) {
    uint64_t bits;
    memcpy(&bits, values + WORD_DIGITS * i, sizeof bits);
    bits = big_endian(bits); // Eight fields of 6 bits.
    bits = (bits >> 2 & 0x0fc00fc00fc00fc0) | (bits & 0x003f003f003f003f);       // Four of 12.
    bits = (bits >> 4 & 0x00fff00000fff000) | (bits & 0x00000fff00000fff);       // Two of 24.
    bits = (bits << 8 & 0xffffff0000000000) | (bits << 16 & 0x000000ffffff0000); // The top 48.
    bits = big_endian(bits);
    memcpy(out + WORD_BYTES * i, &bits, WORD_BYTES);
  }
  return !invalid;
}

char *base64_decode(char *out, const char *text, size_t size) {
  const char *end = text + size;
  while (end > text && (end[-1] == '=' || is_space(end[-1]))) end--;
  while (end - text >= BASE64_BLOCK && base64_decode_block(out, (const int8_t *)text)) {
    text += BASE64_BLOCK;
    out += BASE64_BLOCK / WORD_DIGITS * WORD_BYTES;
  }

  // The rest goes digit by digit, from the first block that is short or holds anything else.
  uint32_t group = 0;
  int count = 0;
  for (; text < end; text++) {
    uint32_t sextet = sextets[(uint8_t)*text];
    if (!sextet) {
      if (is_space(*text)) continue;
      return NULL;
    }
    group = group << 6 | (sextet - 1);
    if (++count < 4) continue;
    *out++ = (char)(group >> 16);
    *out++ = (char)(group >> 8);
    *out++ = (char)group;
    count = 0;
  }
  // Two or three digits that are left over give one or two bytes; a single one is an error.
  group <<= 6 * (4 - count);
  if (count > 1) *out++ = (char)(group >> 16);
  if (count > 2) *out++ = (char)(group >> 8);
  return count == 1 ? NULL : out;
}

int64_t hex_number(const char *text, int count) {
  assert(count < 16); // More could overflow.
  int64_t number = 0;
  for (int i = 0; i < count; i++) {
    int digit = hex_digit(text[i]);
    if (digit < 0) return -1;
    number = number * 16 + digit;
  }
  return number;
}

// Reads XXXX, uXXXX, +XXXXXX or UXXXXXXXX after a backslash. Returns its end, or NULL.
static const char *read_escape(const char *p, const char *end, uint32_t *character) {
  if (p == end) return NULL;
  int digits = 4;
  if (*p == '+') digits = 6;
  if (*p == 'U') digits = 8;
  if (*p == '+' || *p == 'U' || *p == 'u') p++;
  if (end - p < digits) return NULL;
  int64_t number = hex_number(p, digits);
  if (number < 0 || number > LAST_CHARACTER) return NULL;
  *character = (uint32_t)number;
  return p + digits;
}

char *unistr_decode(char *out, const char *text, size_t size) {
  const char *p = text;
  const char *end = text + size;
  while (p < end) {
    if (*p != '\\') {
      *out++ = *p++;
    } else if (p + 1 < end && p[1] == '\\') {
      *out++ = '\\';
      p += 2;
    } else {
      uint32_t character;
      p = read_escape(p + 1, end, &character);
      if (!p) return NULL;
      out = utf8_write(out, character);
    }
  }
  return out;
}
