#include "coordinate.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>

#include "../base/digits.h"

// %g prints six significant digits, and no exponent from 1e-4 to below 1e6.
#define SMALLEST_SIX_DIGITS 1e5
#define G_PLAIN_FROM 1e-4
#define G_PLAIN_BELOW 1e6

#define FIXED_FROM 1000 // From here on, %g would keep fewer than FIXED_DECIMALS.
#define FIXED_DECIMALS 3
#define MAX_DECIMALS 9
#define ROUNDED_BELOW 1e9 // Up to here, round_scaled is exact.
// Between these, all digits fit one group, with one at least before the point.
#define SHORT_FROM 0.011
#define SHORT_BELOW 99999
#define INTEGER_BELOW 1e15 // Up to here, a whole number is printed as an integer.

static const double powers[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};

static char *trim_decimals(char *end) {
  while (end[-1] == '0') end--;
  return end[-1] == '.' ? end - 1 : end;
}

// The locale may have another decimal point.
static char *put_printed(char *out, const char *format, double x) {
  char text[COORDINATE_MAX];
  snprintf(text, sizeof text, format, x);
  for (const char *p = text; *p; p++)
    if (is_digit(*p) || strchr("e+-", *p)) *out++ = *p;
    else if (is_digit(p[1])) *out++ = '.';
  return out;
}

// x * 10^decimals, rounded as printf does: by its exact value, and a tie to even. Scales such as
// 0.0125 put many products at or next to a half, where the product's own rounding would mislead.
// So x is split into two parts that are short enough for their products to be exact, as in Dekker's
// multiplication.
ALWAYS_INLINE int64_t round_scaled(double x, int decimals) {
  assert(decimals <= MAX_DECIMALS);
  double power = powers[decimals];
  int64_t whole = (int64_t)(x * power);
  double half = (double)whole + 0.5;
  if (x * power != half) return whole + (x * power > half);
  double high = (float)x;
  double past_half = (high * power - half) + (x - high) * power;
  return whole + (past_half == 0 ? whole % 2 : past_half > 0);
}

static char *put_rounded(char *out, double x, int decimals) {
  int64_t whole = round_scaled(x, decimals);
  int64_t unit = (int64_t)powers[decimals];
  char *point = number_format_integer(out, whole / unit);
  char *end = number_format_integer(point, unit + whole % unit); // Its leading 1 keeps the zeros.
  *point = '.';
  return trim_decimals(end);
}

// As many as %g keeps, but at least FIXED_DECIMALS.
ALWAYS_INLINE int decimals_of(double x) {
  int decimals = FIXED_DECIMALS;
  while (decimals < MAX_DECIMALS && x * powers[decimals] < SMALLEST_SIX_DIGITS) decimals++;
  return decimals;
}

// As put_rounded, for the sizes that plots have. It needs no division, and no loop over the zeros.
ALWAYS_INLINE char *put_short(char *out, double x) {
  int decimals = decimals_of(x);
  int places = GROUP_DIGITS - decimals; // Before the point.
  uint64_t digits = spread_digits((uint64_t)round_scaled(x, decimals));
  uint64_t units_bit = UINT64_C(1) << 8 * (places - 1);
  int zeros = trailing_zeros(digits | units_bit) / 8;
  put_digits(out, digits, zeros);
  char *point = out + places - zeros;
  uint64_t fraction = digits >> 8 * places;
  if (!fraction) return point;
  *point = '.';
  return put_digits(point + 1, fraction, 0) - trailing_zeros(swap64(fraction)) / 8;
}

static bool is_multiple_of_ten(double x) { return x == (double)((int64_t)x / 10 * 10); }

// As %g with an exponent, or NULL if that would lose digits.
static char *put_exact_exponential(char *out, double x) {
  // Six digits can only be enough if the seventh and later ones are zeros.
  bool may_be_exact = x >= INTEGER_BELOW || (x >= G_PLAIN_BELOW && is_multiple_of_ten(x));
  if (!may_be_exact) return NULL;
  char *end = put_printed(out, "%g", x);
  decimal printed;
  bool is_exact = decimal_scan(&printed, out, end, '.') && decimal_to_real(&printed) == x;
  return is_exact ? end : NULL;
}

static char *put_positive(char *out, double x) {
  if (x < G_PLAIN_FROM) return put_printed(out, "%g", x);
  if (x < FIXED_FROM) return put_rounded(out, x, decimals_of(x));
  char *end = put_exact_exponential(out, x);
  if (end) return end;
  if (x < INTEGER_BELOW && x == (double)(int64_t)x) return number_format_integer(out, (int64_t)x);
  if (x < ROUNDED_BELOW) return put_rounded(out, x, FIXED_DECIMALS);
  return trim_decimals(put_printed(out, "%.3f", x));
}

char *coordinate_format(char *out, double x) {
  assert(isfinite(x));
  if (fabs(x) < G_PLAIN_BELOW && x == (double)(int32_t)x)
    return number_format_integer(out, (int32_t)x);
  *out = '-'; // The digits overwrite it unless the number is negative.
  out += x < 0;
  double size = fabs(x);
  return size >= SHORT_FROM && size < SHORT_BELOW ? put_short(out, size) : put_positive(out, size);
}
