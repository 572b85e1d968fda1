// One input of an import, and what lasts of it from one attempt to the next.
#ifndef IMPEXP_IMPORT_TABLE_PART_H
#define IMPEXP_IMPORT_TABLE_PART_H

#include "../reader.h"
#include "../report.h"
#include "invented_keys.h"
#include "table_options.h"

// Zero it and set the first four.
typedef struct table_part {
  const reader_format *format;
  const struct options *given; // They name the table, and the reader takes its own from them too.
  part_report *report;
  int64_t position; // For task.part.

  table_options options;
  struct invented_keys invented_keys;
  bool needs_survey; // An attempt without one met a value that depends on its whole column.

  // Of the current attempt.
  const char *cleared_schema; // Where its table was emptied or dropped, or NULL.
  const char **cleared_names; // The columns that it had then.
  int cleared_count;
  int64_t first_number; // Of its records.
} table_part;

#endif
