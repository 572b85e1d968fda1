// What an import tells of each of its inputs. All of it lives in the task's arena.
#ifndef IMPEXP_IMPORT_REPORT_H
#define IMPEXP_IMPORT_REPORT_H

#include "../base/value.h"

#define REPORT_PREVIEW_ROWS 10

typedef struct report_column {
  const char *name, *type;
} report_column;

typedef struct part_report {
  int64_t rows, bytes;

  const char *table; // NULL for a script.
  bool is_new;
  report_column *columns;
  int column_count;

  // Of a dry run: the first rows. A value's `column` counts the columns above.
  value *preview;
  int preview_rows, preview_width;
} part_report;

typedef struct import_report {
  part_report *parts; // In the order in which they were given.
  size_t count;
} import_report;

#endif
