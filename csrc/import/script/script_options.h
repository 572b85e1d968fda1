// How a script is to run, and what it leaves for its caller.
#ifndef IMPEXP_IMPORT_SCRIPT_SCRIPT_OPTIONS_H
#define IMPEXP_IMPORT_SCRIPT_SCRIPT_OPTIONS_H

#include "../../base/buffer.h"
#include "../../base/options.h"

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
  bool drops_existing;
  bool is_second_run;
  bool is_gzip; // Its checksum comes last, so the statements may yet turn out to be damaged.
  option_list collations, stand_ins; // In pairs.
  const char *plan; // The path of a translated dump's plan, whose rows are the input; or NULL.
  script_errands *errands; // May be NULL.
} script_options;

#endif
