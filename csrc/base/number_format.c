// Numbers to text. Doubles get their shortest digits by the method of Giulietti's Schubfach; see
// shortest_digits.
#include "number.h"

#include <math.h>

#include "digits.h"
#include "number_scaling.h"

// Distances between a scaled double and its candidates are fixed-point numbers.
#define WHOLE_BITS 4
#define ONE (UINT64_C(1) << (64 - WHOLE_BITS))
#define SCALING_ERROR 4  // In their last place: more than the truncated powers of ten lose.
#define MAX_TIE_POWER 23 // No multiple of a larger power of ten lies halfway between two doubles.

// As in SQLite, 0.0001 and 100000000000000.0 are the last to go without an exponent.
#define MAX_LEADING_ZEROS 3
#define MAX_PLAIN_DIGITS 15

// Copies of a fixed length need no call. These cover the digits before the point, and all digits.
#define WHOLE_COPY 16
#define DIGITS_COPY 24

ALWAYS_INLINE char *put_group(char *out, uint64_t n) {
  return put_digits(out, spread_digits(n), 0);
}

ALWAYS_INLINE char *put_unsigned(char *out, uint64_t n) {
  if (n < GROUP_LIMIT) return put_first_group(out, n);
  uint64_t upper = n / GROUP_LIMIT;
  if (upper < GROUP_LIMIT) {
    out = put_first_group(out, upper);
  } else {
    out = put_first_group(out, upper / GROUP_LIMIT);
    out = put_group(out, upper % GROUP_LIMIT);
  }
  return put_group(out, n % GROUP_LIMIT);
}

char *number_format_integer(char *out, int64_t n) {
  uint64_t magnitude = n < 0 ? 0 - (uint64_t)n : (uint64_t)n;
  *out = '-'; // The digits overwrite it unless the number is negative, which spares a branch.
  return put_unsigned(out + (n < 0), magnitude);
}

// Finds digits * 10^exponent for the bits of a positive, finite double, as Schubfach does. The
// double is scaled by 10^k until its gap to the next is between 1 and 10. The numbers that read
// back as it then include at most one multiple of ten, which is the shortest; failing that, a
// neighbouring integer or one more digit will do.
ALWAYS_INLINE uint64_t shortest_digits(uint64_t bits, bool for_sql, int *exponent) {
  assert(bits != 0 && bits >> SIGN_SHIFT == 0);
  int biased = (int)(bits >> FRACTION_BITS);
  bool is_normal = biased != 0;
  int binary_exponent = (is_normal ? biased : 1) - EXPONENT_BIAS;
  uint64_t mantissa = (bits & FRACTION_MASK) | (uint64_t)is_normal << FRACTION_BITS;

  int k = -floor_log10_of_power_of_two(binary_exponent);
  int shift = floor_log2_of_power_of_ten(k) + binary_exponent;
  assert(shift >= 0 && shift < WHOLE_BITS);
  uint64_t fraction;
  uint64_t whole = scale_by_power_of_ten(mantissa << (shift + 1), k, &fraction);

  // How far a candidate may lie above the double: half the gap, less a margin for the reader.
  uint64_t reach_up = power_of_ten(k)[0] >> (WHOLE_BITS - shift);
  if (for_sql) {
    reach_up -= reach_up >> (sql_parser_precision(k) - 1);
  } else if (mantissa % 2 == 0 && k <= 0 && k >= -MAX_TIE_POWER) {
    reach_up += SCALING_ERROR; // Exact ties round to the even double, so they are in reach.
  } else {
    reach_up -= SCALING_ERROR;
  }
  // A power of two is closer to its lower neighbour.
  bool has_equal_gaps = (bits & FRACTION_MASK) || biased <= 1;
  uint64_t reach_down = has_equal_gaps ? reach_up : reach_up / 2;

  uint64_t past_whole = fraction >> WHOLE_BITS;
  uint64_t past_ten = whole % 10 * ONE + past_whole;
  *exponent = 1 - k;
  if (past_ten <= reach_down) return whole / 10;
  if (10 * ONE - past_ten <= reach_up) return whole / 10 + 1;

  *exponent = -k;
  if (past_whole < ONE / 2 && past_whole <= reach_down) return whole;
  if (ONE - past_whole <= reach_up) return whole + 1;

  *exponent = -k - 1;
  uint64_t next_digit = (past_whole * 10 + ONE / 2) / ONE;
  return whole * 10 + next_digit;
}

uint64_t number_shortest_digits(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  int exponent;
  return shortest_digits(bits & INT64_MAX, false, &exponent);
}

// With a sign and at least two digits.
ALWAYS_INLINE char *put_exponent(char *out, int exponent) {
  *out++ = 'e';
  *out++ = exponent >= 0 ? '+' : '-';
  if (abs(exponent) < 10) *out++ = '0';
  return put_first_group(out, (uint64_t)abs(exponent));
}

// Writes digits * 10^exponent as 0.001, 100.0 or 1.0e+20.
ALWAYS_INLINE char *lay_out(char *out, uint64_t digits, int exponent) {
  assert(digits != 0);
  char text[2 * DIGITS_COPY];
  memset(text, '0', sizeof text); // Zeros after the digits pad a whole number.
  int count = (int)(put_unsigned(text, digits) - text);
  int point = count + exponent;            // How many digits stand before it.
  memset(text + count, '0', GROUP_DIGITS); // What put_unsigned touched past its end.
  while (count > GROUP_DIGITS && !memcmp(text + count - GROUP_DIGITS, "00000000", GROUP_DIGITS))
    count -= GROUP_DIGITS;
  while (text[count - 1] == '0') count--;

  if (point >= -MAX_LEADING_ZEROS && point <= 0) {
    put_literal(out, "0.000");
    char *first_digit = out + strlen("0.") - point;
    memcpy(first_digit, text, DIGITS_COPY);
    return first_digit + count;
  }
  bool is_plain = point > 0 && point <= MAX_PLAIN_DIGITS;
  int before = is_plain ? point : 1;
  memcpy(out, text, WHOLE_COPY);
  out[before] = '.';
  memcpy(out + before + 1, text + before, DIGITS_COPY);
  int shown = count > before ? count : before + 1; // At least one digit follows the point.
  out += shown + 1;
  return is_plain ? out : put_exponent(out, point - 1);
}

ALWAYS_INLINE char *format_real(char *out, double x, bool for_sql) {
  assert(!isnan(x));
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  *out = '-';
  out += bits >> SIGN_SHIFT;
  if (x == 0) return put_literal(out, "0.0");
  if (isinf(x)) return put_literal(out, "9e999");
  int exponent;
  uint64_t digits = shortest_digits(bits & INT64_MAX, for_sql, &exponent);
  return lay_out(out, digits, exponent);
}

char *number_format_real(char *out, double x) { return format_real(out, x, false); }

char *number_format_sql_real(char *out, double x) {
  if (x == 0 || fabs(x) >= SMALLEST_SQL_REAL) return format_real(out, x, true);
  // A product of two numbers that SQLite can read. Multiplying by a power of two is exact.
  out = number_format_sql_real(out, x * 0x1p200);
  *out++ = '*';
  return number_format_sql_real(out, 0x1p-200);
}
