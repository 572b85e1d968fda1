// Whether text is a number, and whether storing it as one would lose anything.
#ifndef IMPEXP_IMPORT_NUMERAL_H
#define IMPEXP_IMPORT_NUMERAL_H

#include <float.h>

#include "../base/number.h"
#include "../base/value.h"

// Reads all of a field, apart from spaces around it. False if it is not a number.
ALWAYS_INLINE bool numeral_read(decimal *d, const value *field, char point) {
  const char *p = field->bytes, *end = p + field->size;
  while (p < end && *p == ' ') p++;
  while (p < end && end[-1] == ' ') end--;
  // Signs, marks and digits all come before the letters, so most words end here.
  if (p == end || (uint8_t)*p > '9') return false;
  return decimal_scan(d, p, end, point) == end;
}

// With either decimal mark.
bool numeral_is_number(const value *field);

// For a number with both marks, such as 1.234,5, the last one. Otherwise 0.
char numeral_last_of_marks(const value *field);

// Whether it has no leading zero or plus and no dangling point, which mark codes and phone numbers.
bool numeral_is_plain(const decimal *d, const value *field);

// Whether an integer or a double holds all of its digits.
bool numeral_is_exact(const decimal *d);

// Whether a double holds this magnitude: without its trailing zero bits, it fits the significand.
ALWAYS_INLINE bool numeral_fits_double(uint64_t n) {
  if (n >> DBL_MANT_DIG == 0) return true;
  return n >> trailing_zeros(n) >> DBL_MANT_DIG == 0;
}

ALWAYS_INLINE bool integer_fits_double(int64_t n) {
  return numeral_fits_double(n < 0 ? 0 - (uint64_t)n : (uint64_t)n);
}

// Whether its point might separate thousands, as in 1,234.
bool numeral_may_be_grouped(const decimal *d);

ALWAYS_INLINE value numeral_value(const decimal *d) {
  value v = {.type = VALUE_INTEGER};
  if (!decimal_to_integer(d, &v.integer))
    v = (value){.type = VALUE_REAL, .real = decimal_to_real(d)};
  return v;
}

#endif
