#include "run.h"

#include "../connection/connection.h"
#include "../export/plan.h"
#include "../import/import.h"
#include "../snapshot/snapshot.h"
#include "../sql/authorizer.h"
#include "../sql/module.h"

#define INSTRUCTIONS_PER_CHECK 2000

static bool may_have_authorizer(const job *j) {
  return options_integer(&j->options, "mayHaveAuthorizer", false);
}

static job_state step_export(job *j, job_state was) {
  task *t = &j->task;
  exporter *e = &j->exporter;
  const options *o = &j->options;
  const char *path = options_text(o, "path", NULL);
  bool is_staged = options_integer(o, "staged", false);
  if (j->is_orphaned) fail(&t->failure, FAIL_CLOSED, "the connection was closed during the export");
  e->has_no_authorizer = !may_have_authorizer(j);
  if (was == JOB_READY && plan_export(e, o) && path) output_open(&e->output, t, path, false);
  e->writes_output = path && !is_staged;

  size_t bytes = e->writes_output ? 0 : (size_t)options_integer(o, "stepBytes", 0);
  if (was != JOB_STAGED &&
      exporter_step(e, bytes, (int)options_integer(o, "stepMilliseconds", 0))) {
    int result = was == JOB_READY ? connection_watch_close(t->db) : SQLITE_OK;
    if (result == SQLITE_OK) return JOB_PAUSED;
    task_fail_sqlite(t, result);
  }
  exporter_close(e);
  if (path && task_continue(t)) {
    if (is_staged && was != JOB_STAGED) return JOB_STAGED;
    output_commit(&e->output, t);
  }
  output_discard(&e->output);
  return JOB_DONE;
}

static bool can_import(job *j) {
  task *t = &j->task;
  if (!may_have_authorizer(j)) return true;
  return authorizer_check_transactions(t) && authorizer_check_catalog(t) &&
         authorizer_check_reads(t, "SELECT * FROM impexp_rows(?)");
}

static void run_import(job *j) {
  if (!can_import(j)) return;
  connection *c = connection_find(j->task.db);
  bool is_untrusted = c && !options_integer(&j->options, "trusted", false);
  if (is_untrusted) c->untrusted_scripts++;
  import_run(&j->task, &j->options, &j->errands);
  if (is_untrusted) c->untrusted_scripts--;
}

// For an input that lib/ is about to open itself.
static void check_input(task *t, const char *path) {
  if (is_database_file(t, path))
    fail(&t->failure, FAIL_WRONG_FORMAT, "%s is part of the open SQLite database, not an input",
         path);
  else if (is_unsafe_to_read(t, path))
    fail(&t->failure, FAIL_WRONG_FORMAT, "%s is an open SQLite database, not an input", path);
  task_ok(t);
}

static void report_memory(job *j, buffer *out) {
  if (!sqlite3_memory_highwater(0))
    fail(&j->task.failure, FAIL_UNSUPPORTED,
         "this driver's SQLite is built not to count its memory");
  buffer_format(out, "{\"used\":%lld,\"highwater\":%lld}", sqlite3_memory_used(),
                sqlite3_memory_highwater(0));
  if (out->failed) fail_memory(&j->task.failure);
}

// The kinds of job that take a single step.
static void run_whole(job *j) {
  task *t = &j->task;
  const options *o = &j->options;
  buffer *out = &j->exporter.formatter.out;
  const char *schema = options_text(o, "schema", "main"), *path = options_text(o, "path", "");
  if (options_is(o, "kind", "save")) snapshot_save(t, schema, path);
  else if (options_is(o, "kind", "serialize")) snapshot_serialize(t, schema, out);
  else if (options_is(o, "kind", "restore"))
    snapshot_restore(t, schema, path, options_text(o, "scratch", ""));
  else if (options_is(o, "kind", "memory")) report_memory(j, out);
  else if (options_is(o, "kind", "checkInput")) check_input(t, path);
  else if (options_is(o, "kind", "script") || options_is(o, "kind", "table")) run_import(j);
  else fail(&t->failure, FAIL_INVALID_ARGUMENT, "unknown kind of job");
}

static limit_need need_of(const options *o) {
  if (options_is(o, "kind", "script")) return LIMITS_FOR_SCRIPT;
  if (options_is(o, "kind", "table")) return LIMITS_FOR_ROWS;
  return options_text(o, "query", NULL) ? LIMITS_FOR_QUERY : LIMITS_FOR_COPY;
}

static int should_stop(void *context) {
  job *j = context;
  job_pulse(j);
  return !j->task.uninterruptible && shared_load(&j->task.cancelled);
}

static void run_job(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  sqlite3 *db = sqlite3_context_db_handle(context);
  job_end_paused(db, true);
  job_state state;
  job *j = job_claim(sqlite3_value_int64(argv[0]), db, &state);
  if (!j) return; // Its caller has given up on it.
  // A progress handler stops only our statement, where sqlite3_interrupt would stop them all. It
  // cannot be read back, so it is set only on request: by a driver that gives applications no way
  // to set one.
  bool watches =
      options_integer(&j->options, "interruptible", false) && sqlite_has(progress_handler);
  if (watches) sqlite3_progress_handler(db, INSTRUCTIONS_PER_CHECK, should_stop, j);
  limits saved = limits_raise(db, need_of(&j->options));
  bool had_transaction = !sqlite3_get_autocommit(db);
  if (options_is(&j->options, "kind", "export")) state = step_export(j, state);
  else {
    run_whole(j);
    state = JOB_DONE;
  }
  // Even a read that fails for memory or on the disk has SQLite roll back.
  if (j->task.failure.code && had_transaction && sqlite3_get_autocommit(db))
    task_lose_transaction(&j->task);
  limits_restore(db, &saved);
  if (watches) sqlite3_progress_handler(db, 0, NULL, NULL);
  job_yield(j, state);
}

int job_register(sqlite3 *db) {
  static const sql_function function = {"impexp_job", 1, SQLITE_DIRECTONLY, run_job, NULL, 0};
  return module_register_functions(db, &function, 1);
}
