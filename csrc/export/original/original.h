// The exports with the original's arguments and results, for both its SQL functions and its C API.
// Each needs a task that holds the connection's lock, and returns -1 on failure.
#ifndef IMPEXP_EXPORT_ORIGINAL_ORIGINAL_H
#define IMPEXP_EXPORT_ORIGINAL_ORIGINAL_H

#include "../../base/task.h"

// The parts of export_sql's mode.
#define MODE_DATA_ONLY 1
#define MODE_CLAUSES 2
#define MODE_BLOB_STYLE(mode) ((mode) >> 8 & 3)

// The variadic arguments as text; any may be NULL.
typedef struct text_list {
  const char **items;
  int count;
} text_list;

// Tables, each followed by a clause with MODE_CLAUSES. Returns the number of statements.
int64_t original_export_sql(task *t, const char *path, int mode, text_list tables);

// Groups of prefix, table and schema. Returns the number of records.
int64_t original_export_csv(task *t, const char *path, bool header, text_list groups);

// Groups of root, item, table and schema. Returns the number of rows.
int64_t original_export_xml(task *t, const char *path, bool append, int indent, text_list groups);

// Writes to `path`, or through `put` if that is set. Returns the code of a statement that failed.
int64_t original_export_json(task *t, const char *path, const char *sql, void (*put)(int, void *),
                             void *argument);

ALWAYS_INLINE int original_indent(int64_t spaces) {
  enum { MAX_INDENT = 32 };
  if (spaces < 0) return 0;
  return spaces > MAX_INDENT ? MAX_INDENT : (int)spaces;
}

#endif
