// Runs a SQL script, all or nothing.
#ifndef IMPEXP_IMPORT_SCRIPT_SCRIPT_H
#define IMPEXP_IMPORT_SCRIPT_SCRIPT_H

#include "../../base/options.h"
#include "../../io/source.h"

// What cannot be done inside a SQL function, for the caller to do once that has returned.
typedef struct script_errands {
  buffer sql;
  // If set, the script has changed nothing: run `sql`, then the script as a second run, and should
  // that fail, this.
  const char *undo;
} script_errands;

typedef struct script_options {
  bool trusted; // May reach other files.
  bool skips;   // Carries on after a statement that fails.
  bool is_second_run;
  script_errands *errands; // May be NULL.
} script_options;

// Sets a source's limits for a script, before it is opened.
void script_prepare_source(source *s);

// The task's row count is the number of rows changed.
bool script_run(task *t, source *input, script_options options);

// Opens the input that a typed call's options name, and runs it.
bool script_import(task *t, const options *o, script_errands *errands);

#endif
