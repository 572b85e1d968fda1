// A number as a point in time, in UTC and the Gregorian calendar.
#ifndef IMPEXP_EXPORT_DIALECT_INSTANT_H
#define IMPEXP_EXPORT_DIALECT_INSTANT_H

#include "model.h"

#define MICROSECONDS_PER_SECOND 1000000LL
#define MICROSECONDS_PER_DAY (86400 * MICROSECONDS_PER_SECOND)
#define INSTANT_MAX sizeof "YYYY-MM-DD HH:MM:SS.ffffff"

typedef struct instant {
  int64_t microseconds; // Since 1970.
  bool is_rounded;      // The number was more precise.
} instant;

// False unless the number falls in the years 1 to 9999, which every server takes.
bool instant_read(instant *at, const value *number, date_unit unit);

// SQLite's SQL for the `microseconds` that instant_read finds in the column.
const char *instant_sql(transfer *x, const column *c);

// How many digits of a second it needs.
int instant_fraction_digits(instant at);

// Writes it as moment_write would, and returns the end.
char *instant_write(char *out, instant at, bool has_clock);

#endif
