// An attempt at a script: where its statements come from, and the settings that it runs under.
#include "script.h"

#include "../../connection/connection.h"
#include "../input.h"
#include "checks.h"
#include "collations.h"
#include "dropping.h"
#include "internal.h"
#include "like.h"
#include "postponed.h"
#include "pragmas.h"
#include "reader.h"
#include "runner.h"
#include "translated.h"

#define MAX_STATEMENT_BYTES 1000000000
#define ORIGIN_BYTES 4096 // How much of the start is searched for signs of another database.

// Where the statements come from: one of these two.
typedef struct script_input {
  source *text;
  translated *dump;
} script_input;

static void run_feed(runner *r, feed *statements) {
  for (const batch *b; (b = feed_next(statements, r->script.task));) runner_run_batch(r, b);
  feed_stop(statements);
  runner_finish(r);
}

static void run_translated(runner *r, translated *dump) {
  feed statements = translated_feed(dump);
  r->is_translated = true;
  run_feed(r, &statements);
}

static void run_text(runner *r, source *input) {
  task *t = r->script.task;
  script_reader reader = {.source = input};
  text_records text = {input, script_parse_statement, &reader};
  feed statements = text_feed(&text);
  size_t size = (size_t)(input->end - input->next);
  r->origin = script_foreign_origin(
      arena_copy(&t->memory, input->next, size < ORIGIN_BYTES ? size : ORIGIN_BYTES));
  run_feed(r, &statements);
  byte_input_check_rest(&input->bytes, t);
  buffer_free(&reader.head);
  source_warn(input, t);
  if (!r->script.line) task_warn(t, "NO_STATEMENTS", 0, "the script holds no statement");
}

static int count_databases(sqlite3 *db) {
  int count = 0;
  while (sqlite3_db_name(db, count)) count++;
  return count;
}

// Detaches all but the first `count` databases.
static void detach_after(sqlite3 *db, int count) {
  for (int i = count_databases(db) - 1; i >= count; i--) {
    char *sql = sqlite3_mprintf("DETACH %Q", sqlite3_db_name(db, i));
    if (sql) sqlite3_exec(db, sql, NULL, NULL, NULL);
    sqlite3_free(sql);
  }
}

void script_prepare_source(source *s) {
  s->limit = MAX_STATEMENT_BYTES;
  s->limit_advice = "SQLite runs no longer statement";
  s->decoder.allows_invalid = true; // The shell dumps such text as it is.
}

// The connection as the script found it.
typedef struct host_settings {
  int databases;
  bool has_writable_schema;
  bool takes_quoted_text;
} host_settings;

static host_settings enter_settings(sqlite3 *db) {
  host_settings old = {
      .databases = count_databases(db),
      .has_writable_schema = query_switch(db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, SWITCH_UNCHANGED),
      .takes_quoted_text = query_switch(db, SQLITE_DBCONFIG_DQS_DDL, SWITCH_UNCHANGED)};
  // Every SQLite opens a schema with "text" in it, but some builds refuse to create one.
  query_switch(db, SQLITE_DBCONFIG_DQS_DDL, true);
  return old;
}

static void leave_settings(const script *s, const host_settings *old) {
  sqlite3 *db = s->task->db;
  if (s->edited_schema) sqlite3_exec(db, "PRAGMA writable_schema=RESET", NULL, NULL, NULL);
  query_switch(db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, old->has_writable_schema);
  query_switch(db, SQLITE_DBCONFIG_DQS_DDL, old->takes_quoted_text);
}

// Commits and runs what had to wait for that, or else undoes all that the script did.
static void conclude(script *s, const host_settings *old) {
  s->holdable = NULL;
  if (task_ok(s->task)) script_finish_internal(s);
  if (task_ok(s->task)) dropping_finish(s);
  if (task_ok(s->task)) collations_finish(s);
  bool is_committed = transaction_end(&s->transaction);
  keys_end(&s->keys);
  if (!is_committed) {
    script_restore_settings(s);
    detach_after(s->task->db, old->databases);
  }
  script_finish_like(s);
  if (is_committed) script_run_postponed(s);
}

static void free_state(script *s) {
  buffer_free(&s->savepoints);
  buffer_free(&s->old_settings);
  buffer_free(&s->after.statements);
  buffer_free(&s->after.detached_names);
  buffer_free(&s->created_virtual);
  buffer_free(&s->declared_virtual);
  buffer_free(&s->replacing.notes);
  buffer_free(&s->substitutes.items);
  ledger_close(&s->replacing.orphans);
}

static void attempt(task *t, script_input input, script_options options, attempts *tries) {
  runner r = {.script = {.task = t, .options = options, .transaction.task = t}};
  script *s = &r.script;
  s->replacing.orphans.task = t;
  host_settings old = enter_settings(t->db);
  s->keys = (keys){.attempts = tries,
                   .transaction = &s->transaction,
                   .run_again = runner_run_again,
                   .owner = &r};
  keys_begin(&s->keys);
  if (input.dump) run_translated(&r, input.dump);
  else run_text(&r, input.text);
  conclude(s, &old);
  leave_settings(s, &old);
  free_state(s);
}

static bool rewind_input(task *t, script_input input) {
  if (input.dump) return translated_rewind(input.dump, &t->failure);
  return source_rewind(input.text) || fail_with(&t->failure, &input.text->failure);
}

static bool run_attempts(task *t, script_input input, script_options options) {
  attempts tries;
  attempts_begin(&tries, t, options.skips);
  attempt(t, input, options, &tries);
  while (attempts_start_over(&tries))
    if (rewind_input(t, input)) attempt(t, input, options, &tries);
  attempts_end(&tries);
  return !t->failure.code;
}

bool script_run(task *t, source *input, script_options options) {
  return run_attempts(t, (script_input){.text = input}, options);
}

static const option_field fields[] = {
    OPTION(script_options, trusted, "trusted"),
    OPTION(script_options, skips, "skips"),
    OPTION(script_options, drops_existing, "dropExisting"),
    OPTION(script_options, is_second_run, "isSecondRun"),
    OPTION(script_options, is_gzip, "isGzip"),
    OPTION(script_options, collations, "collation"),
    OPTION(script_options, stand_ins, "standIn"),
    OPTION(script_options, plan, "plan"),
    OPTIONS_END,
};

static void import_text(task *t, const options *given, script_options o) {
  source input = {0};
  script_prepare_source(&input);
  if (import_open(&input, t, given)) script_run(t, &input, o);
  source_close(&input);
}

// A server's dump is never trusted with files.
static void import_translated(task *t, const options *given, script_options o) {
  translated dump = {0};
  connection *c = connection_find(t->db);
  o.trusted = false;
  if (c) c->file_bans++;
  if (byte_input_open(&dump.plan.input, t, o.plan) && import_open_bytes(&dump.rows.input, t, given))
    run_attempts(t, (script_input){.dump = &dump}, o);
  if (c) c->file_bans--;
  translated_close(&dump);
}

bool script_import(task *t, const options *given, script_errands *errands) {
  script_options o = {.errands = errands};
  if (!options_read(t, given, fields, &o) || !collations_check_options(t, &o)) return false;
  if (o.plan) import_translated(t, given, o);
  else import_text(t, given, o);
  return !t->failure.code;
}
