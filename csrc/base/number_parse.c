// Text to numbers. A decimal is rounded by the Eisel-Lemire method: one multiplication by a 128-bit
// power of ten settles nearly all of them, and strtod takes those that it leaves in doubt.
#include "number.h"

#include <math.h>
#include <stdio.h>

#include "number_scaling.h"

#define KEPT_DIGITS 19                            // As many as always fit in 64 bits.
#define DIGITS_FULL UINT64_C(1000000000000000000) // The least number with that many.
#define EXPONENT_CAP 100000000                    // Far past any double, and short of overflow.

// In these the gap between two doubles counts as 2^64.
#define HALF_GAP (UINT64_C(1) << 63)
#define SCALING_DOUBT 16 // Allows for the truncation of the powers of ten.
#define SQL_DOUBT_MARGIN 1024

#define MAX_BIASED_EXPONENT 2045 // Rounding up from here is still finite.
#define LIBC_DIGITS 800          // No digit past the 768th can matter except by not being zero.
#define MAX_COMPARED_DIGITS 64
#define PRINTF_EXTRA_BYTES 16 // For the point, the exponent and the terminator.
#define SMALLEST_NORMAL_POWER (-307)
#define LARGEST_SAFE_POWER 289 // Times 19 digits, it is still finite.
#define TIE_SLACK_SHIFT 40     // One part in 2^40 past a tie still counts as the tie.

// Takes in a run of digits. `step` is what a digit that is kept adds to the exponent: 0 before the
// point and -1 after it. One that does not fit adds one more.
ALWAYS_INLINE const char *scan_digits(decimal *d, const char *p, const char *end, int step) {
  uint64_t digits = d->digits;
  const char *start = p;
  for (; p < end && is_digit(*p) && digits < DIGITS_FULL; p++)
    digits = digits * 10 + (uint64_t)(*p - '0');
  d->digits = digits;
  d->exponent += step * (int)(p - start);
  for (; p < end && is_digit(*p); p++) {
    d->truncated |= *p != '0';
    d->exponent += step + 1;
  }
  return p;
}

// Takes in the exponent after the letter at `e`. Without digits there is none, and it returns `e`.
ALWAYS_INLINE const char *scan_exponent(decimal *d, const char *e, const char *end) {
  const char *p = e + 1;
  bool negative = p < end && *p == '-';
  if (p < end && (*p == '-' || *p == '+')) p++;
  if (p == end || !is_digit(*p)) return e;
  int exponent = 0;
  for (; p < end && is_digit(*p); p++)
    if (exponent < EXPONENT_CAP) exponent = exponent * 10 + (*p - '0');
  d->exponent += negative ? -exponent : exponent;
  d->is_integer = false;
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
  int point_length = d->is_integer ? 0 : 1;
  if (p - d->start == point_length) return NULL; // There is no digit.
  d->end = p;
  if (p == end || (*p != 'e' && *p != 'E')) return p;
  return scan_exponent(d, p, end);
}

bool decimal_to_integer(const decimal *d, int64_t *n) {
  if (!d->is_integer || d->exponent) return false;
  uint64_t largest = (uint64_t)INT64_MAX + d->negative;
  if (d->digits > largest) return false;
  *n = (int64_t)(d->negative ? 0 - d->digits : d->digits);
  return true;
}

// A decimal in binary, cut off after the 53 bits of a double.
typedef struct unrounded {
  uint64_t mantissa;
  uint64_t rest; // What was cut off, where the gap to the next double counts as 2^64.
  int biased_exponent;
} unrounded;

ALWAYS_INLINE unrounded to_binary(uint64_t digits, int exponent) {
  assert(digits != 0);
  int zeros = leading_zeros(digits);
  uint64_t low;
  uint64_t high = scale_by_power_of_ten(digits << zeros, exponent, &low);
  // Both factors have their top bit set, so `high` has 63 or 64 bits.
  int dropped = 63 - (FRACTION_BITS + 1) + (int)(high >> 63);
  int binary_exponent = floor_log2_of_power_of_ten(exponent) + 1 - zeros + dropped;
  return (unrounded){.mantissa = high >> dropped,
                     .rest = high << (64 - dropped) | low >> dropped,
                     .biased_exponent = binary_exponent + EXPONENT_BIAS};
}

// False if the result is not a normal double, or the number lies within `doubt` of halfway between
// two.
ALWAYS_INLINE bool round_clearly(const decimal *d, uint64_t doubt, double *x) {
  uint64_t bits = 0;
  if (d->digits) {
    if (d->truncated) return false;
    if (d->exponent < FIRST_POWER_OF_TEN || d->exponent > LAST_POWER_OF_TEN) return false;
    unrounded u = to_binary(d->digits, d->exponent);
    // A rest below the range wraps around, so one comparison checks both of its ends.
    bool is_near_halfway = u.rest - (HALF_GAP - doubt) <= 2 * doubt;
    if (is_near_halfway) return false;
    if (u.biased_exponent < 1 || u.biased_exponent > MAX_BIASED_EXPONENT) return false;
    // The mantissa's leading bit adds the missing 1 to the exponent.
    bits = ((uint64_t)(u.biased_exponent - 1) << FRACTION_BITS) + u.mantissa;
    bits += u.rest / HALF_GAP; // Rounds up from halfway.
  }
  bits |= (uint64_t)d->negative << SIGN_SHIFT;
  memcpy(x, &bits, sizeof bits);
  return true;
}

// Hands strtod the digits without a point, which is the only part that depends on the locale.
static double round_with_libc(const decimal *d) {
  char text[LIBC_DIGITS + NUMBER_MAX];
  char *out = text;
  for (const char *p = d->start; p < d->end; p++) {
    bool is_leading_zero = *p == '0' && out == text;
    if (!is_digit(*p) || is_leading_zero) continue;
    if (out < text + LIBC_DIGITS) *out++ = *p;
    else if (*p != '0') out[-1] = '1';
  }
  int64_t count = out - text;
  int64_t extra_digits = count > KEPT_DIGITS ? count - KEPT_DIGITS : 0;
  *out++ = 'e';
  out = number_format_integer(out, d->exponent - extra_digits);
  *out = 0;
  double x = strtod(text, NULL);
  return d->negative ? -x : x;
}

double decimal_to_real(const decimal *d) {
  double x;
  return round_clearly(d, SCALING_DOUBT, &x) ? x : round_with_libc(d);
}

bool decimal_to_sql_real(const decimal *d, double *x) {
  // Slightly less than number_format_sql_real keeps clear of, so that our own digits pass.
  uint64_t doubt = (UINT64_MAX >> sql_parser_precision(d->exponent)) - SQL_DOUBT_MARGIN;
  if (!round_clearly(d, doubt, x)) return false;
  return !d->digits || fabs(*x) >= SMALLEST_SQL_REAL;
}

// Whether digits * 10^exponent is within half a unit of its last digit from a normal double.
ALWAYS_INLINE bool is_near_a_double(uint64_t digits, int exponent) {
  unrounded u = to_binary(digits, exponent);
  // Read as signed, the rest is the way to the nearest double. Its sign is random, so this takes
  // the absolute value without a branch.
  uint64_t sign = 0 - (u.rest >> SIGN_SHIFT);
  uint64_t distance = (u.rest ^ sign) - sign;
  // In gaps between doubles, the distance is a fraction of 2^64 and the unit is mantissa / digits.
  uint64_t ignored;
  uint64_t distance_times_digits = multiply_wide(distance, digits, &ignored);
  uint64_t slack = u.mantissa >> TIE_SLACK_SHIFT; // Programs round an exact tie either way.
  return 2 * distance_times_digits <= u.mantissa + slack;
}

static uint64_t without_trailing_zeros(uint64_t digits, int *exponent) {
  assert(digits != 0);
  for (; digits % 10 == 0; digits /= 10) ++*exponent;
  return digits;
}

// At a power of two, the fewest digits need not be the nearest of their length.
static bool is_shortest_form(uint64_t digits, double x) {
  int ignored = 0;
  return without_trailing_zeros(number_shortest_digits(x), &ignored) == digits;
}

// Whether printf gives the digits of `d` for `x`. Scientific programs print more digits than a
// double needs, all of them its own.
static bool prints_alike(const decimal *d, double x) {
  char given[MAX_COMPARED_DIGITS];
  int count = 0;
  for (const char *p = d->start; p < d->end; p++) {
    bool is_leading_zero = *p == '0' && !count;
    if (!is_digit(*p) || is_leading_zero) continue;
    if (count < MAX_COMPARED_DIGITS) given[count++] = *p;
    else if (*p != '0') return false;
  }
  assert(count > 0);
  while (given[count - 1] == '0') count--;

  char printed[MAX_COMPARED_DIGITS + PRINTF_EXTRA_BYTES];
  snprintf(printed, sizeof printed, "%.*e", count - 1, fabs(x));
  const char *p = printed;
  for (int i = 0; i < count; i++) {
    while (*p && !is_digit(*p)) p++; // The locale's point.
    if (*p != given[i]) return false;
    p++;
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
