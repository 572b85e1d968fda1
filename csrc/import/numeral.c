#include "numeral.h"

#define SIXTEEN_DIGITS 1000000000000000 // The smallest number that has them.

bool numeral_is_number(const value *field) {
  decimal d;
  return numeral_read(&d, field, '.') || numeral_read(&d, field, ',');
}

char numeral_last_of_marks(const value *field) {
  char first = 0, last = 0;
  int digits = 0;
  for (uint32_t i = field->size && *field->bytes == '-'; i < field->size; i++) {
    char c = field->bytes[i];
    digits++;
    if (is_digit(c)) continue;
    if ((c != '.' && c != ',') || last != first || (first && digits != 4)) return 0;
    if (!first) first = c;
    last = c;
    digits = 0;
  }
  return last != first && digits ? last : 0;
}

bool numeral_is_plain(const decimal *d, const value *field) {
  if (d->start > field->bytes && d->start[-1] == '+') return false;
  return is_digit(d->end[-1]) &&
         !(d->start[0] == '0' && d->end - d->start > 1 && is_digit(d->start[1]));
}

bool numeral_is_exact(const decimal *d) {
  if (d->is_integer) return decimal_to_integer(d, &(int64_t){0});
  // A double holds any 15 digits, except near the ends of its range.
  if (d->digits < SIXTEEN_DIGITS && d->exponent > -300 && d->exponent < 290) return true;
  if (d->digits == 9 && d->exponent == 999) return true; // How exports write infinity.
  return decimal_survives_as_real(d);
}

bool numeral_may_be_grouped(const decimal *d) {
  ptrdiff_t size = d->end - d->start;
  return size >= 5 && size <= 7 && d->exponent == -3 && !is_digit(d->end[-4]) && d->start[0] != '0';
}
