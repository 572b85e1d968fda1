// Decimal digits without a loop, for the code that formats numbers.
#ifndef IMPEXP_BASE_DIGITS_H
#define IMPEXP_BASE_DIGITS_H

#include <assert.h>

#include "platform.h"

// Digits are written in groups of eight, one a byte of a 64-bit word.
#define GROUP_DIGITS 8
#define GROUP_LIMIT 100000000
#define ASCII_ZEROS 0x3030303030303030
#define LAST_DIGIT_BIT (UINT64_C(1) << 56)

// The eight digits of n, one a byte with the first lowest. Each step splits all the groups in the
// word at once (SWAR), and divides by multiplying with a reciprocal.
ALWAYS_INLINE uint64_t spread_digits(uint64_t n) {
  assert(n < GROUP_LIMIT);
  uint64_t fours = n / 10000 | (n % 10000) << 32;
  uint64_t hundreds = (fours * 10486 >> 20) & 0x7f0000007f; // 10486 / 2^20 approximates 1/100.
  uint64_t twos = hundreds | (fours - hundreds * 100) << 16;
  uint64_t tens = (twos * 103 >> 10) & 0x000f000f000f000f; // 103 / 2^10 approximates 1/10.
  return tens | (twos - tens * 10) << 8;
}

// Writes the result of spread_digits without its first `skipped` digits. Touches eight bytes.
ALWAYS_INLINE char *put_digits(char *out, uint64_t digits, int skipped) {
  uint64_t text = (digits | ASCII_ZEROS) >> 8 * skipped;
  if (HOST_IS_BIG_ENDIAN) text = swap64(text);
  memcpy(out, &text, sizeof text);
  return out + GROUP_DIGITS - skipped;
}

// Leaves out the leading zeros, but never the last digit.
ALWAYS_INLINE char *put_first_group(char *out, uint64_t n) {
  uint64_t digits = spread_digits(n);
  int zeros = trailing_zeros(digits | LAST_DIGIT_BIT) / 8;
  return put_digits(out, digits, zeros);
}

#endif
