// What the printer and the parser of numbers share: the layout of an IEEE 754 double, and
// multiplication by a power of ten in 128 bits.
#ifndef IMPEXP_BASE_NUMBER_SCALING_H
#define IMPEXP_BASE_NUMBER_SCALING_H

#include <assert.h>
#include <stdlib.h>

#include "platform.h"
#include "powers_of_ten.h"

// A normal double is (2^52 + fraction) * 2^(biased exponent - EXPONENT_BIAS).
#define FRACTION_BITS 52
#define FRACTION_MASK ((UINT64_C(1) << FRACTION_BITS) - 1)
#define EXPONENT_BIAS (1023 + FRACTION_BITS)
#define SIGN_SHIFT 63

// SQLite 3.40 misreads numbers below about 1e-291 at any length.
#define SMALLEST_SQL_REAL 1e-280

#define LARGEST_EXACT_POWER 22 // Of ten, in a double.

// How far SQLite's parsers may stray, as a right shift of the gap between two doubles. They take a
// rounded step per power of ten, so they stray further when the exponent is large.
ALWAYS_INLINE int sql_parser_precision(int decimal_exponent) {
  return abs(decimal_exponent) <= LARGEST_EXACT_POWER ? 8 : 5;
}

// floor(log2(10^k)): 1741647 / 2^19 approximates log2(10).
ALWAYS_INLINE int floor_log2_of_power_of_ten(int k) { return (k * 1741647) >> 19; }

// floor(log10(2^e)): 1262611 / 2^22 approximates log10(2).
ALWAYS_INLINE int floor_log10_of_power_of_two(int e) { return (e * 1262611) >> 22; }

// The leading 128 bits of 10^k, the high half first.
ALWAYS_INLINE const uint64_t *power_of_ten(int k) {
  assert(k >= FIRST_POWER_OF_TEN && k <= LAST_POWER_OF_TEN);
  return powers_of_ten[k - FIRST_POWER_OF_TEN];
}

// The top 128 bits of m * power_of_ten(k). Returns the high half and stores the low half.
ALWAYS_INLINE uint64_t scale_by_power_of_ten(uint64_t m, int k, uint64_t *low) {
  const uint64_t *power = power_of_ten(k);
  uint64_t ignored;
  uint64_t carried = multiply_wide(m, power[1], &ignored);
  uint64_t high = multiply_wide(m, power[0], low);
  *low += carried;
  return high + (*low < carried);
}

// The digits that number_format_real prints for `x`, which is finite and not zero, as an integer
// that may end in zeros.
uint64_t number_shortest_digits(double x);

#endif
