// A script as it runs, shared by the files that each handle one kind of statement.
#ifndef IMPEXP_IMPORT_SCRIPT_STATE_H
#define IMPEXP_IMPORT_SCRIPT_STATE_H

#include "../../sql/statement.h"
#include "../keys/keys.h"
#include "../transaction.h"
#include "collations_state.h"
#include "replacing_state.h"
#include "script_options.h"

// What is left for after the commit.
typedef struct script_after {
  buffer statements;
  size_t errand_bytes; // Reserved in script_errands.sql.
  bool has_vacuum, is_query_only;
  int64_t copy_line;     // Of a VACUUM INTO, or 0.
  buffer detached_names; // Of the databases to detach, and of all in them.
} script_after;

// The state of PRAGMA case_sensitive_like.
typedef struct script_like {
  bool is_wanted_sensitive;
  bool is_overdue; // The connection has the other setting.
  int64_t line;
  bool is_in_schema;    // So that any statement may use LIKE.
  bool has_any_run;     // Any statement, other than the definition of a view or trigger.
  bool may_have_run;    // A LIKE, under the setting that the connection has.
  bool must_come_first; // The script has to start over, with the pragma run beforehand.
} script_like;

typedef struct script {
  task *task;
  script_options options;
  int64_t number, line;  // Of the current statement.
  const value *holdable; // Its record, if it is an INSERT that reads nothing.
  transaction transaction;
  keys keys;
  script_after after;
  script_like like;
  replacing replacing;
  substitutes substitutes;

  buffer savepoints;      // The script's own, outermost first.
  size_t savepoints_made; // They are made only once something is written under them.
  buffer old_settings;
  bool wrote_counters, edited_schema, dropped_statistics;
  buffer created_virtual, declared_virtual; // Arrays of virtual_entry.
} script;

#endif
