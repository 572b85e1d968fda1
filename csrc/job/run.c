#include "run.h"

#include "../connection/connection.h"
#include "../sql/module.h"
#include "formats.h"
#include "steps.h"

#define INSTRUCTIONS_PER_CHECK 2000

static limit_need need_of(const job_request *r) {
  if (r->kind != JOB_IMPORT) return r->query ? LIMITS_FOR_QUERY : LIMITS_FOR_COPY;
  const format *f = format_named(r->format);
  return r->has_script || (f && f->is_script) ? LIMITS_FOR_SCRIPT : LIMITS_FOR_ROWS;
}

static int should_stop(void *context) {
  job *j = context;
  job_pulse(j);
  return !j->task.uninterruptible && shared_load(&j->task.cancelled);
}

static job_state run_step(job *j, job_state was) {
  sqlite3 *db = j->task.db;
  // A progress handler stops only our statement, where sqlite3_interrupt would stop them all. It
  // cannot be read back, so it is set only on request: by a driver that gives applications no way
  // to set one.
  bool watches = j->request.is_interruptible && sqlite_has(progress_handler);
  if (watches) sqlite3_progress_handler(db, INSTRUCTIONS_PER_CHECK, should_stop, j);
  limits saved = limits_raise(db, need_of(&j->request));
  bool had_transaction = !sqlite3_get_autocommit(db);
  job_state state = steps_run(j, was);
  // Even a read that fails for memory or on the disk has SQLite roll back.
  if (j->task.failure.code && had_transaction && sqlite3_get_autocommit(db))
    task_lose_transaction(&j->task);
  limits_restore(db, &saved);
  if (watches) sqlite3_progress_handler(db, 0, NULL, NULL);
  return state;
}

static void run_job(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  sqlite3 *db = sqlite3_context_db_handle(context);
  job_end_paused(db, true);
  job_state was;
  job *j = job_claim(sqlite3_value_int64(argv[0]), db, &was);
  if (!j) return; // Its caller has given up on it.
  bool is_understood = was != JOB_READY || request_read(&j->request, &j->task, &j->options);
  job_yield(j, is_understood ? run_step(j, was) : JOB_DONE);
}

static void end_paused_jobs(sqlite3 *db) { job_end_paused(db, false); }

int job_register(connection *c) {
  static const sql_function function = {"impexp_job", 1, SQLITE_DIRECTONLY, run_job, NULL, 0};
  if (c->before_close) return SQLITE_OK;
  int result = module_register_functions(c->db, &function, 1);
  if (result == SQLITE_OK) c->before_close = end_paused_jobs;
  return result;
}
