#include "coordinate.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>

// %g prints six significant digits, and no exponent from 1e-4 to below 1e6.
#define SMALLEST_SIX_DIGITS 1e5
#define G_PLAIN_FROM 1e-4
#define G_PLAIN_BELOW 1e6

#define FIXED_FROM 1000 // From here on, %g would keep fewer than FIXED_DECIMALS.
#define FIXED_DECIMALS 3
#define MAX_DECIMALS 9
#define ROUNDED_BELOW 1e9 // Up to here, put_rounded's product is off by less than TIE_DOUBT.
#define TIE_DOUBT 1e-3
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

// NULL where the product lies too close to a half to tell how printf would round.
static char *put_rounded(char *out, double x, int decimals) {
  assert(decimals <= MAX_DECIMALS);
  double scaled = x * powers[decimals];
  int64_t whole = (int64_t)scaled;
  int64_t unit = (int64_t)powers[decimals];
  double rest = scaled - (double)whole;
  if (fabs(rest - 0.5) < TIE_DOUBT) return NULL;
  whole += rest > 0.5;
  char *point = number_format_integer(out, whole / unit);
  char *end = number_format_integer(point, unit + whole % unit); // Its leading 1 keeps the zeros.
  *point = '.';
  return trim_decimals(end);
}

// As %g, for a number below FIXED_FROM.
static char *put_small(char *out, double x) {
  int decimals = FIXED_DECIMALS;
  while (decimals < MAX_DECIMALS && x * powers[decimals] < SMALLEST_SIX_DIGITS) decimals++;
  char *end = x >= G_PLAIN_FROM ? put_rounded(out, x, decimals) : NULL;
  return end ? end : put_printed(out, "%g", x);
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
  if (x < FIXED_FROM) return put_small(out, x);
  char *end = put_exact_exponential(out, x);
  if (end) return end;
  if (x < INTEGER_BELOW && x == (double)(int64_t)x) return number_format_integer(out, (int64_t)x);
  if (x < ROUNDED_BELOW) end = put_rounded(out, x, FIXED_DECIMALS);
  return end ? end : trim_decimals(put_printed(out, "%.3f", x));
}

char *coordinate_format(char *out, double x) {
  assert(isfinite(x));
  if (fabs(x) < G_PLAIN_BELOW && x == (double)(int32_t)x)
    return number_format_integer(out, (int32_t)x);
  *out = '-'; // The digits overwrite it unless the number is negative.
  return put_positive(out + (x < 0), fabs(x));
}
