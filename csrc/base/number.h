// Numbers to text and back, exactly and whatever the locale.
#ifndef IMPEXP_BASE_NUMBER_H
#define IMPEXP_BASE_NUMBER_H

#include "platform.h"

// Room that any number_format function may touch.
#define NUMBER_MAX 96

// These return the end of what they wrote, with no terminator.
char *number_format_integer(char *out, int64_t n);

// The fewest digits that read back as `x`, laid out as SQLite does (1.0, 1.0e+100); 9e999 for
// infinity. `x` is not NaN.
char *number_format_real(char *out, double x);

// As number_format_real, but a SQL expression that every SQLite version reads back as `x`. Before
// 3.53 its parser is off by one bit for digits that lie close to halfway between two doubles.
char *number_format_sql_real(char *out, double x);

// A number as written: digits * 10^exponent.
typedef struct decimal {
  uint64_t digits; // The first 19 significant ones.
  int exponent;
  bool negative;
  bool is_integer; // Written with neither a point nor an exponent.
  bool truncated;  // A digit other than 0 did not fit.
  const char *start, *end;
} decimal;

// Reads [+-]digits[.digits][e[+-]digits], where `point` stands for the dot and either run of digits
// may be empty. Returns the end, or NULL if no number starts at `p`.
const char *decimal_scan(decimal *d, const char *p, const char *end, char point);

// False unless `d` is written as an integer and fits.
bool decimal_to_integer(const decimal *d, int64_t *n);

// The nearest double. The text that `d` was read from must still be there.
double decimal_to_real(const decimal *d);

// Whether the nearest double gives the digits back, when it is printed with as many or with the
// fewest that identify it. The text that `d` was read from must still be there.
bool decimal_survives_as_real(const decimal *d);

// The double that every SQLite version would read. False if they may differ.
bool decimal_to_sql_real(const decimal *d, double *x);

#endif
