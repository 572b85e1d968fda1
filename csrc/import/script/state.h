// A script as it runs, shared by the files that each handle one kind of statement.
#ifndef IMPEXP_IMPORT_SCRIPT_STATE_H
#define IMPEXP_IMPORT_SCRIPT_STATE_H

#include "../../sql/statement.h"
#include "../keys/keys.h"
#include "../transaction.h"
#include "script.h"

// What is left for after the commit.
typedef struct script_after {
  buffer statements;
  size_t errand_bytes;
  bool has_vacuum, is_query_only;
  int64_t copy_line;     // Of a VACUUM INTO, or 0.
  buffer detached_names; // Of the databases to detach, and of all in them.
} script_after;

// The state of PRAGMA case_sensitive_like.
typedef struct script_like {
  bool is_wanted_sensitive;
  bool is_overdue; // The connection has the other setting.
  int64_t line;
  bool is_in_schema; // So that any statement may use LIKE.
  bool has_any_run, may_have_run, must_come_first;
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

  buffer savepoints;      // The script's own, outermost first.
  size_t savepoints_made; // They are made only once something is written under them.
  buffer old_settings;
  bool wrote_counters, edited_schema, dropped_statistics;
  buffer created_virtual, declared_virtual; // Arrays of virtual_entry.
} script;

// script.c: runs a statement inside the transaction, counting the rows it changes.
bool script_execute(script *s, const statement *parsed);

// Each script_handle_ function returns whether the statement was of its kind. The task tells how it
// went.

// script_savepoints.c
bool script_handle_savepoint(script *s, token first);
bool script_open_transaction(script *s);
// The same, unless the script may write no more.
bool script_begin_writing(script *s);
bool script_check_closed(script *s);

// script_pragmas.c
bool script_handle_pragma(script *s, token first);
void script_restore_settings(script *s);

// script_postponed.c
bool script_handle_postponed(script *s, token first);
void script_postpone(script *s, const char *sql);
// Makes room for SQL to hand to the caller, since a lack of memory after the commit is too late.
void script_reserve_errand(script *s, size_t size);
bool script_check_may_write(script *s);
bool script_check_detached(script *s, const statement *parsed);
void script_run_postponed(script *s);

// script_like.c
void script_set_like(script *s, bool is_sensitive);
// Before a statement runs. NULL stands for an INSERT of plain values.
bool script_check_like(script *s, const statement *parsed);
void script_finish_like(script *s);

// script_internal.c
bool script_handle_internal(script *s, const statement *parsed);
void script_finish_internal(script *s);

// script_virtual.c
bool script_handle_declaration(script *s, const statement *parsed);
void script_note_virtual(script *s, const statement *parsed);
void script_declare_virtual(script *s);
// After a failure: whether it only came from how dumps write virtual tables, and has been dealt
// with.
bool script_recover_virtual(script *s, const statement *parsed);
// Adds defensive mode as the cause of the failure, and the way out.
void script_blame_defensive(script *s);

// script_checks.c
bool script_check_reach(script *s, const statement *parsed);
// The other database that the text was written for, or NULL.
const char *script_foreign_origin(const char *text);

#endif
