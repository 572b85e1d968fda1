// The options of a SQL script, for whichever database it is.
#ifndef IMPEXP_EXPORT_SQL_OPTIONS_H
#define IMPEXP_EXPORT_SQL_OPTIONS_H

#include "../base/options.h"

typedef enum sql_content { CONTENT_ALL, CONTENT_SCHEMA, CONTENT_DATA } sql_content;

// What the numbers in a column of dates count. A column's own unit is never DATES_AUTO.
typedef enum date_unit {
  DATES_KEEP,
  DATES_MILLISECONDS,
  DATES_SECONDS,
  DATES_JULIAN,
  DATES_AUTO,
} date_unit;

typedef struct sql_options {
  const char *dialect, *schema;
  sql_content content;
  date_unit numeric_dates;
  bool column_names, drop_existing;
  bool has_everything;            // Otherwise these say what it holds.
  option_list tables, conditions; // One condition for each table, which may be empty.
} sql_options;

#endif
