// The row loop. A plan lists sections, each some text and then a query's rows; the exporter works
// through them and can pause anywhere, so that a stream pulls and nothing waits holding the
// connection.
#ifndef IMPEXP_EXPORT_EXPORTER_H
#define IMPEXP_EXPORT_EXPORTER_H

#include "../base/options.h"
#include "../base/sqlite.h"
#include "../io/output.h"
#include "../io/thread.h"
#include "format.h"
#include "parameters.h"
#include "private_copy.h"

// The strings must last as long as the task.
typedef struct section {
  const char *text;  // Written first. May be NULL.
  const char *query; // May be NULL.
  const char *label; // The writer's: the start of an INSERT, a CSV prefix, an XML item name.
  int item_indent, column_indent;
  const uint8_t *kinds; // Becomes layout.kinds.
  bool is_bookkeeping;  // Its rows are SQLite's own, and are not counted.
} section;

typedef struct exporter exporter;

typedef struct writer {
  // Called with the statement on its first row, if any. Sets the layout and writes any header.
  void (*begin)(exporter *e);
  void (*write_rows)(formatter *f, const batch *rows);
  // Optional. Called after each statement, also one that failed when `reports_errors` is set.
  void (*end)(exporter *e);
  bool keeps_utf16;   // Takes VALUE_UTF16.
  bool takes_scripts; // A query may hold several statements.
} writer;

// Zero it, then set `task` and have a plan function, such as csv_plan, fill it in.
struct exporter {
  struct task *task;
  const struct writer *writer;
  buffer sections;
  struct formatter formatter;
  struct output output;
  bool writes_output; // Otherwise the text collects for exporter_take.
  struct parameters parameters;
  bool binds_parameters; // To each query.
  bool allows_writes;
  bool has_no_authorizer; // Known for sure, which spares looking for hidden columns.
  bool reports_errors;    // A statement's failure goes into the output and into `reported_code`.
  int reported_code;
  private_copy copy; // Every query of a table's rows is compiled through it.

  // For the writers.
  bool header;
  char delimiter;
  const struct section *section;
  sqlite3_stmt *statement;
  bool has_row;       // The statement is on a row that is not captured yet.
  bool has_begun;     // writer.begin was called for the statement.
  int64_t statements; // Run so far.
  // What the original counts besides rows: CSV headers, other SQL statements.
  int64_t extra_records;

  // The row loop's own.
  size_t next_section;
  const char *rest; // Of the section's query.
  sqlite3_stmt *snapshot;
  int64_t changes_at_start;
  int utf16;                 // 0, SQLITE_UTF16LE or SQLITE_UTF16BE.
  batch filling, formatting; // Double buffering: we fill one while the helper formats the other.
  buffer chunk;              // Text that waits for exporter_take, and precedes formatter.out.
  bool is_ahead;             // Paused with the helper at work, so that formatter.out is not ours.
  int64_t bytes_passed_on;
  struct helper helper;
};

void exporter_add(exporter *e, section s);
#define exporter_add_text(e, ...)                                                                  \
  exporter_add(e, (section){.text = arena_format(&(e)->task->memory, __VA_ARGS__)})

// Keeps one read transaction on `schema` until exporter_close.
bool exporter_hold_snapshot(exporter *e, const char *schema);

// For writer.begin: an empty layout for the statement's columns, with `glue` between them.
layout *exporter_new_layout(exporter *e, const char *first, const char *glue, const char *last);

// For writer.begin: the statement's column names, in the task's arena. NULL on failure.
const char **exporter_column_names(exporter *e);

// Works until the end, until `bytes` have collected, or for about `milliseconds`; 0 sets no
// limit. Returns true if there is more. Otherwise the task tells how it ended.
bool exporter_step(exporter *e, size_t bytes, int milliseconds);

// Between steps: swaps the text that has collected for `into`, whose content is dropped. Needs no
// SQLite.
void exporter_take(exporter *e, buffer *into);

// Readies it for another plan, and discards the output. The snapshot, its copy and the count of
// bytes remain.
void exporter_reset(exporter *e);

// Lets go of the connection. The text and the output remain.
void exporter_close(exporter *e);

// After exporter_close; needs no SQLite. Discards an output that was not committed.
void exporter_free(exporter *e);

#endif
