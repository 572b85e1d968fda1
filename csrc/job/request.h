// What a job is asked to do. The options of its format are read where they are used.
#ifndef IMPEXP_JOB_REQUEST_H
#define IMPEXP_JOB_REQUEST_H

#include "../base/options.h"

typedef enum job_kind {
  JOB_EXPORT,
  JOB_IMPORT,
  JOB_REPLACE_FILE, // Makes a temporary file for the caller to fill, and then puts it in place.
  JOB_CHECK_INPUT,  // Whether the caller may open a file without harming a database.
  JOB_SAVE,
  JOB_SERIALIZE,
  JOB_RESTORE,
  JOB_REPORT_MEMORY,
} job_kind;

typedef struct job_request {
  job_kind kind;
  const char *format;
  const char *path, *scratch, *schema;
  const char *query; // Of an export, if it has one.
  bool is_trusted;
  bool skips, is_dry_run;                // Of an import into tables.
  bool is_gzip;                          // The input is to be unpacked while it is imported.
  bool has_script;                       // Among several inputs.
  bool is_series;                        // An export of several tables; see tables.h.
  bool is_staged;                        // The caller writes an export's temporary file.
  int64_t step_bytes, step_milliseconds; // After which an export pauses; 0 for never.
  // What the driver allows.
  bool is_interruptible, may_have_authorizer;
} job_request;

bool request_read(job_request *r, task *t, const options *o);

#endif
