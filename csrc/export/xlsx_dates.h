// ISO 8601 text as a date of Excel's 1900 system.
#ifndef IMPEXP_EXPORT_XLSX_DATES_H
#define IMPEXP_EXPORT_XLSX_DATES_H

#include "../base/platform.h"

typedef struct xlsx_date {
  int days, milliseconds;
  bool has_time;
} xlsx_date;

#define XLSX_MILLISECONDS_PER_DAY 86400000

// Whether a column's declared type, which may be NULL, is one of dates.
bool xlsx_is_date_type(const char *type);

// Reads YYYY-MM-DD[( |T)HH:MM[:SS[.fff]]]. False for anything that a cell cannot hold exactly.
bool xlsx_date_read(xlsx_date *date, const char *p, const char *end);

#endif
