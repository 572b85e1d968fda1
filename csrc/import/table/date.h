// Dates as people write them, and as SQLite's functions read them.
#ifndef IMPEXP_IMPORT_TABLE_DATE_H
#define IMPEXP_IMPORT_TABLE_DATE_H

#include "span.h"

#define DATE_BYTES 48 // Room for what date_format writes.

typedef enum date_order { ORDER_NONE, ORDER_DAY_FIRST, ORDER_MONTH_FIRST } date_order;

typedef struct date {
  int year, month, day;
  bool has_open_order; // It starts with two numbers. `day` is the first, and `month` the second.
  bool has_short_year;
  bool is_iso; // SQLite reads it as it stands.
  bool has_time;
  int hour, minute, second;
  span fraction; // Of a second, with its point.
  char zone[sizeof "+00:00"];
} date;

// Whether all of the field has the form of a date. It may still be an impossible one.
bool date_read(date *d, const value *field);

// Whether the calendar and the clock have it. The order only counts where it is open.
bool date_exists(const date *d, date_order order);

// Writes a date that exists in ISO form, and returns the end.
char *date_format(char *out, const date *d, date_order order);

#endif
