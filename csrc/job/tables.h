// Exports several tables, each to a file of its own, all from one moment of the database. It opens
// no transaction, which would capture the application's writes: an active statement keeps the
// snapshot.
#ifndef IMPEXP_JOB_TABLES_H
#define IMPEXP_JOB_TABLES_H

#include "../export/exporter.h"
#include "request.h"

typedef struct table_series {
  const struct series_table *tables;
  size_t count, done;
  size_t first_warning; // Of the current table.
  int64_t changes_at_start;
  bool has_begun, may_pause;
} table_series;

// Writes the files 0, 1, … into the folder `r->path`, which must be private and empty. Returns true
// if there is more. After the last step the exporter's text holds the files of the connection's
// databases, an empty string and the tables' names, each with a NUL after it. Without a path, that
// text is all that is made.
bool tables_step(table_series *s, exporter *e, const job_request *r, const options *o);

#endif
