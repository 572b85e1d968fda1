#include "numeral.h"

#define SIXTEEN_DIGITS 1000000000000000 // The smallest number that has them.
#define GROUP_DIGITS 3

// Between these exponents, 15 digits stay clear of the ends of a double's range.
#define LOWEST_SAFE_EXPONENT (-299)
#define HIGHEST_SAFE_EXPONENT 289

// Exports write infinity as 9e999.
#define INFINITY_DIGITS 9
#define INFINITY_EXPONENT 999

bool numeral_is_number(const value *field) {
  decimal d;
  return numeral_read(&d, field, '.') || numeral_read(&d, field, ',');
}

char numeral_last_of_marks(const value *field) {
  const char *p = field->bytes, *end = p + field->size;
  if (p < end && *p == '-') p++;
  char separator = 0; // The first mark, which may repeat.
  char point = 0;     // The other mark, which must come last.
  int digits = 0;     // Since the last mark.
  for (; p < end; p++) {
    if (is_digit(*p)) {
      digits++;
      continue;
    }
    if ((*p != '.' && *p != ',') || point) return 0;
    if (separator && digits != GROUP_DIGITS) return 0;
    if (!separator) separator = *p;
    else if (*p != separator) point = *p;
    digits = 0;
  }
  return digits ? point : 0;
}

bool numeral_is_plain(const decimal *d, const value *field) {
  bool has_plus = d->start > field->bytes && d->start[-1] == '+';
  bool has_leading_zero = d->start[0] == '0' && d->end - d->start > 1 && is_digit(d->start[1]);
  return !has_plus && !has_leading_zero && is_digit(d->end[-1]);
}

bool numeral_is_exact(const decimal *d) {
  int64_t integer;
  if (d->is_integer) return decimal_to_integer(d, &integer);
  bool is_in_range = d->exponent >= LOWEST_SAFE_EXPONENT && d->exponent <= HIGHEST_SAFE_EXPONENT;
  if (d->digits < SIXTEEN_DIGITS && is_in_range) return true; // A double holds any 15 digits.
  if (d->digits == INFINITY_DIGITS && d->exponent == INFINITY_EXPONENT) return true;
  return decimal_survives_as_real(d);
}

bool numeral_may_be_grouped(const decimal *d) {
  ptrdiff_t leading_digits = d->end - d->start - GROUP_DIGITS - 1;
  if (leading_digits < 1 || leading_digits > GROUP_DIGITS || d->start[0] == '0') return false;
  return d->exponent == -GROUP_DIGITS && !is_digit(d->start[leading_digits]);
}
