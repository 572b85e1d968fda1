#include "number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "powers_of_ten.h"

#define FRACTION_MASK ((UINT64_C(1) << 52) - 1)

// SQLite 3.40 misreads numbers below about 1e-291 at any length.
#define SMALLEST_SQL_REAL 1e-280

// How far SQLite's parsers may stray, as a right shift of the gap between two doubles. They take a
// rounded step per power of ten, so they stray further when the exponent is large.
static int sql_parser_precision(int decimal_exponent) {
  return abs(decimal_exponent) <= 22 ? 8 : 5;
}

// floor(log2(10^k)).
static int binary_exponent(int k) { return (k * 1741647) >> 19; }

// The top 128 bits of m * 10^k, with the power scaled to 128 bits.
ALWAYS_INLINE uint64_t scale(uint64_t m, int k, uint64_t *low) {
  const uint64_t *power = powers_of_ten[k - FIRST_POWER_OF_TEN];
  uint64_t ignored, carried = multiply_wide(m, power[1], &ignored);
  uint64_t high = multiply_wide(m, power[0], low);
  *low += carried;
  return high + (*low < carried);
}

// The eight digits of n < 10^8, one a byte with the first lowest, by halving all groups at once.
ALWAYS_INLINE uint64_t spread_digits(uint64_t n) {
  uint64_t fours = n / 10000 | (n % 10000) << 32;
  uint64_t hundreds = (fours * 10486 >> 20) & 0x7f0000007f;
  uint64_t twos = hundreds | (fours - hundreds * 100) << 16;
  uint64_t tens = (twos * 103 >> 10) & 0x000f000f000f000f;
  return tens | (twos - tens * 10) << 8;
}

ALWAYS_INLINE char *put_digits(char *out, uint64_t digits, int skipped) {
  digits = (digits | 0x3030303030303030) >> 8 * skipped;
  if (HOST_IS_BIG_ENDIAN) digits = swap64(digits);
  memcpy(out, &digits, 8);
  return out + 8 - skipped;
}

ALWAYS_INLINE char *put_leading_digits(char *out, uint64_t n) {
  uint64_t digits = spread_digits(n);
  return put_digits(out, digits, trailing_zeros(digits | UINT64_C(1) << 56) / 8);
}

ALWAYS_INLINE char *put_unsigned(char *out, uint64_t n) {
  if (n < 100000000) return put_leading_digits(out, n);
  uint64_t upper = n / 100000000;
  if (upper < 100000000) out = put_leading_digits(out, upper);
  else
    out =
        put_digits(put_leading_digits(out, upper / 100000000), spread_digits(upper % 100000000), 0);
  return put_digits(out, spread_digits(n % 100000000), 0);
}

char *number_format_integer(char *out, int64_t n) {
  *out = '-';
  return put_unsigned(out + (n < 0), n < 0 ? 0 - (uint64_t)n : (uint64_t)n);
}

// Finds digits * 10^exponent for a positive, finite double. The double is scaled until its gap to
// the next is between 1 and 10. The numbers that read back as it then include at most one multiple
// of ten, which is the shortest; failing that, a neighbouring integer or one more digit will do.
ALWAYS_INLINE uint64_t shortest_digits(uint64_t bits, bool for_sql, int *exponent) {
  int biased = (int)(bits >> 52), e = (biased ? biased : 1) - 1075;
  uint64_t m = (bits & FRACTION_MASK) | (uint64_t)(biased != 0) << 52;
  int k = -((e * 1262611) >> 22), shift = binary_exponent(k) + e;
  uint64_t fraction, whole = scale(m << (shift + 1), k, &fraction);

  // Distances have 60 binary places. A power of two is closer to its lower neighbour.
  const uint64_t one = UINT64_C(1) << 60;
  uint64_t reach_up = powers_of_ten[k - FIRST_POWER_OF_TEN][0] >> (4 - shift);
  if (for_sql) reach_up -= reach_up >> (sql_parser_precision(k) - 1);
  else if (m % 2 == 0 && k <= 0 && k >= -23) reach_up += 4; // Exact ties round to the even one.
  else reach_up -= 4;
  uint64_t reach_down = (bits & FRACTION_MASK) || biased <= 1 ? reach_up : reach_up / 2;

  uint64_t past_whole = fraction >> 4, past_ten = whole % 10 * one + past_whole;
  *exponent = 1 - k;
  if (past_ten <= reach_down) return whole / 10;
  if (10 * one - past_ten <= reach_up) return whole / 10 + 1;
  *exponent = -k;
  if (past_whole < one / 2 && past_whole <= reach_down) return whole;
  if (one - past_whole <= reach_up) return whole + 1;
  *exponent = -k - 1;
  return whole * 10 + (past_whole * 10 + one / 2) / one;
}

ALWAYS_INLINE char *lay_out(char *out, uint64_t digits, int exponent) {
  // Zeros after the digits pad a whole number; copies of fixed length need no call.
  char text[48];
  memset(text, '0', sizeof text);
  int count = (int)(put_unsigned(text, digits) - text), point = count + exponent;
  memset(text + count, '0', 8);
  while (count > 8 && !memcmp(text + count - 8, "00000000", 8)) count -= 8;
  while (text[count - 1] == '0') count--;

  if (point > -4 && point <= 0) {
    memcpy(out, "0.000", 5);
    memcpy(out + 2 - point, text, 24);
    return out + 2 - point + count;
  }
  bool is_plain = point > 0 && point <= 15;
  int before = is_plain ? point : 1;
  memcpy(out, text, 16);
  out[before] = '.';
  memcpy(out + before + 1, text + before, 24);
  out += (count > before ? count : before + 1) + 1;
  if (is_plain) return out;
  *out++ = 'e';
  *out++ = point > 0 ? '+' : '-';
  if (abs(point - 1) < 10) *out++ = '0';
  return put_leading_digits(out, (uint64_t)abs(point - 1));
}

ALWAYS_INLINE char *format_real(char *out, double x, bool for_sql) {
  uint64_t bits;
  memcpy(&bits, &x, 8);
  *out = '-';
  out += bits >> 63;
  if (x == 0) return put_literal(out, "0.0");
  if (isinf(x)) return put_literal(out, "9e999");
  int exponent;
  uint64_t digits = shortest_digits(bits & INT64_MAX, for_sql, &exponent);
  return lay_out(out, digits, exponent);
}

char *number_format_real(char *out, double x) { return format_real(out, x, false); }

char *number_format_sql_real(char *out, double x) {
  if (x == 0 || fabs(x) >= SMALLEST_SQL_REAL) return format_real(out, x, true);
  out = number_format_sql_real(out, x * 0x1p200); // Multiplying by a power of two is exact.
  *out++ = '*';
  return number_format_sql_real(out, 0x1p-200);
}

ALWAYS_INLINE const char *scan_digits(decimal *d, const char *p, const char *end, int step) {
  uint64_t digits = d->digits;
  const char *start = p;
  for (; p < end && is_digit(*p) && digits < 1000000000000000000; p++)
    digits = digits * 10 + (uint64_t)(*p - '0');
  d->digits = digits;
  d->exponent += step * (int)(p - start);
  for (; p < end && is_digit(*p); p++) {
    d->truncated |= *p != '0';
    d->exponent += step + 1;
  }
  return p;
}

const char *decimal_scan(decimal *d, const char *p, const char *end, char point) {
  *d = (decimal){.is_integer = true, .negative = p < end && *p == '-'};
  if (p < end && (*p == '-' || *p == '+')) p++;
  d->start = p;
  p = scan_digits(d, p, end, 0);
  if (p < end && *p == point) {
    d->is_integer = false;
    p = scan_digits(d, p + 1, end, -1);
  }
  if (p - d->start == !d->is_integer) return NULL;
  d->end = p;
  if (p == end || (*p | 32) != 'e') return p;

  const char *q = p + 1;
  bool negative = q < end && *q == '-';
  if (q < end && (*q == '-' || *q == '+')) q++;
  if (q == end || !is_digit(*q)) return p;
  int exponent = 0;
  for (; q < end && is_digit(*q); q++)
    if (exponent < 100000000) exponent = exponent * 10 + (*q - '0');
  d->exponent += negative ? -exponent : exponent;
  d->is_integer = false;
  return q;
}

bool decimal_to_integer(const decimal *d, int64_t *n) {
  if (!d->is_integer || d->exponent || d->digits > (uint64_t)INT64_MAX + d->negative) return false;
  *n = (int64_t)(d->negative ? 0 - d->digits : d->digits);
  return true;
}

// False if the result is not a normal double, or the number lies within `doubt` of halfway between
// two, where the gap between them counts as 2^64.
ALWAYS_INLINE bool round_clearly(const decimal *d, uint64_t doubt, double *x) {
  uint64_t bits = 0;
  if (d->digits) {
    if (d->truncated || d->exponent < FIRST_POWER_OF_TEN || d->exponent > LAST_POWER_OF_TEN)
      return false;
    int zeros = leading_zeros(d->digits);
    uint64_t low, high = scale(d->digits << zeros, d->exponent, &low);
    int dropped = 10 + (int)(high >> 63);
    int biased = binary_exponent(d->exponent) + 1 - zeros + dropped + 1075;
    uint64_t rest = high << (64 - dropped) | low >> dropped;
    if (rest - ((UINT64_C(1) << 63) - doubt) <= 2 * doubt || biased < 1 || biased > 2045)
      return false;
    bits = ((uint64_t)(biased - 1) << 52) + (high >> dropped) + (rest >> 63);
  }
  bits |= (uint64_t)d->negative << 63;
  memcpy(x, &bits, 8);
  return true;
}

// Hands strtod the digits without a point, which is the only part that depends on the locale. No
// digit past the 768th can matter except by not being zero.
static double round_with_libc(const decimal *d) {
  char text[800 + NUMBER_MAX], *out = text;
  for (const char *p = d->start; p < d->end; p++) {
    if (!is_digit(*p) || (*p == '0' && out == text)) continue;
    if (out < text + 800) *out++ = *p;
    else if (*p != '0') out[-1] = '1';
  }
  int64_t beyond_19 = out - text > 19 ? out - text - 19 : 0;
  *out++ = 'e';
  *number_format_integer(out, d->exponent - beyond_19) = 0;
  double x = strtod(text, NULL);
  return d->negative ? -x : x;
}

double decimal_to_real(const decimal *d) {
  double x;
  return round_clearly(d, 16, &x) ? x : round_with_libc(d);
}

#define MAX_COMPARED_DIGITS 64
#define SMALLEST_NORMAL_POWER (-307)
#define LARGEST_SAFE_POWER 289 // Times 19 digits, it is still finite.

// Whether digits * 10^exponent is within half a unit of its last digit from a normal double.
ALWAYS_INLINE bool is_near_a_double(uint64_t digits, int exponent) {
  uint64_t low, high = scale(digits << leading_zeros(digits), exponent, &low);
  int dropped = 10 + (int)(high >> 63);
  uint64_t rest = high << (64 - dropped) | low >> dropped;
  // In gaps between doubles, the distance is a fraction of 2^64 and the unit is mantissa / digits.
  // The sign of `rest` is random, so this takes its absolute value without a branch.
  uint64_t sign = 0 - (rest >> 63), distance = (rest ^ sign) - sign;
  uint64_t mantissa = high >> dropped;
  uint64_t slack = mantissa >> 40; // Programs round an exact tie either way.
  return 2 * multiply_wide(distance, digits, &low) <= mantissa + slack;
}

static uint64_t without_trailing_zeros(uint64_t digits, int *exponent) {
  for (; digits % 10 == 0; digits /= 10) ++*exponent;
  return digits;
}

// At a power of two, the fewest digits need not be the nearest of their length.
static bool is_shortest_form(uint64_t digits, double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  int exponent;
  uint64_t shortest = shortest_digits(bits & INT64_MAX, false, &exponent);
  return without_trailing_zeros(shortest, &exponent) == digits;
}

// Scientific programs print more digits than a double needs, all of them its own.
static bool prints_alike(const decimal *d, double x) {
  char given[MAX_COMPARED_DIGITS], printed[sizeof given + 16];
  int count = 0;
  for (const char *p = d->start; p < d->end; p++) {
    if (!is_digit(*p) || (*p == '0' && !count)) continue;
    if (count < MAX_COMPARED_DIGITS) given[count++] = *p;
    else if (*p != '0') return false;
  }
  while (given[count - 1] == '0') count--;
  snprintf(printed, sizeof printed, "%.*e", count - 1, fabs(x));
  const char *p = printed;
  for (int i = 0; i < count; i++, p++) {
    while (*p && !is_digit(*p)) p++;
    if (*p != given[i]) return false;
  }
  return true;
}

ALWAYS_INLINE bool is_ordinary_size(const decimal *d, int exponent) {
  return !d->truncated && exponent >= SMALLEST_NORMAL_POWER && exponent <= LARGEST_SAFE_POWER;
}

bool decimal_survives_as_real(const decimal *d) {
  if (!d->digits) return true;
  // Nearly all that programs print is settled here.
  if (is_ordinary_size(d, d->exponent) && is_near_a_double(d->digits, d->exponent)) return true;
  int exponent = d->exponent;
  uint64_t digits = without_trailing_zeros(d->digits, &exponent);
  bool is_ordinary = is_ordinary_size(d, exponent);
  if (is_ordinary && is_near_a_double(digits, exponent)) return true;
  double x = decimal_to_real(d);
  if (x == 0 || isinf(x)) return false;
  if (!d->truncated && is_shortest_form(digits, x)) return true;
  return !is_ordinary && prints_alike(d, x);
}

bool decimal_to_sql_real(const decimal *d, double *x) {
  // Slightly less than number_format_sql_real keeps clear of, so that our own digits pass.
  uint64_t doubt = (UINT64_MAX >> sql_parser_precision(d->exponent)) - 1024;
  return round_clearly(d, doubt, x) && (!d->digits || fabs(*x) >= SMALLEST_SQL_REAL);
}
