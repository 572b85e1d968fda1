#include "steps.h"

#include "../connection/connection.h"
#include "../snapshot/snapshot.h"
#include "../sql/authorizer.h"
#include "formats.h"
#include "imports.h"

static job_state commit_file(job *j) {
  output *file = &j->exporter.output;
  if (task_continue(&j->task)) output_commit(file, &j->task);
  output_discard(file);
  return JOB_DONE;
}

static job_state replace_file(job *j, job_state was) {
  bool is_staged =
      was == JOB_READY && output_open(&j->exporter.output, &j->task, j->request.path, false);
  return is_staged && task_continue(&j->task) ? JOB_STAGED : commit_file(j);
}

static void begin_export(job *j) {
  const job_request *r = &j->request;
  exporter *e = &j->exporter;
  const format *f = format_named(r->format);
  e->has_no_authorizer = !r->may_have_authorizer;
  e->writes_output = r->path && !r->is_staged;
  if (f && f->plan) f->plan(e, &j->options);
  else fail(&j->task.failure, FAIL_INVALID_ARGUMENT, "this format cannot be exported");
  if (task_ok(&j->task) && r->path) output_open(&e->output, &j->task, r->path, false);
}

static job_state step_export(job *j, job_state was) {
  task *t = &j->task;
  const job_request *r = &j->request;
  exporter *e = &j->exporter;
  if (was == JOB_STAGED) return commit_file(j);
  if (j->is_orphaned) fail(&t->failure, FAIL_CLOSED, "the connection was closed during the export");
  if (was == JOB_READY && !r->is_series) begin_export(j);

  size_t step_bytes = e->writes_output ? 0 : (size_t)r->step_bytes;
  bool has_more = r->is_series ? tables_step(&j->series, e, r, &j->options)
                               : exporter_step(e, step_bytes, (int)r->step_milliseconds);
  if (has_more) {
    int result = was == JOB_READY ? connection_watch_close(t->db) : SQLITE_OK;
    if (result == SQLITE_OK) return JOB_PAUSED;
    task_fail_sqlite(t, result);
  }
  exporter_close(e);
  if (r->is_series) output_discard(&e->output);
  if (!r->path || r->is_series) return JOB_DONE;
  return r->is_staged && task_continue(t) ? JOB_STAGED : commit_file(j);
}

// Damaged gzip shows only after its nonsense has run, and undoing that can end the caller's
// transaction or its open queries. Beside those, the caller has to unpack the input first.
static void run_import(job *j) {
  task *t = &j->task;
  bool is_idle = sqlite3_get_autocommit(t->db) && sqlite3_txn_state(t->db, NULL) == SQLITE_TXN_NONE;
  if (j->request.is_gzip && !is_idle)
    fail(&t->failure, FAIL_COMPRESSED, "gzip must be unpacked first while a transaction is open");
  else imports_run(j);
}

static void check_input(task *t, const char *path) {
  if (is_database_file(t, path))
    fail(&t->failure, FAIL_WRONG_FORMAT, "%s is part of the open SQLite database, not an input",
         path);
  else if (is_unsafe_to_read(t, path))
    fail(&t->failure, FAIL_WRONG_FORMAT, "%s is an open SQLite database, not an input", path);
  task_ok(t);
}

static void report_memory(task *t, buffer *out) {
  if (!sqlite3_memory_highwater(0))
    fail(&t->failure, FAIL_UNSUPPORTED, "this driver's SQLite is built not to count its memory");
  buffer_format(out, "{\"used\":%lld,\"highwater\":%lld}", sqlite3_memory_used(),
                sqlite3_memory_highwater(0));
  if (out->failed) fail_memory(&t->failure);
}

job_state steps_run(job *j, job_state was) {
  task *t = &j->task;
  const job_request *r = &j->request;
  buffer *answer = &j->exporter.formatter.out;
  switch (r->kind) {
  case JOB_EXPORT: return step_export(j, was);
  case JOB_REPLACE_FILE: return replace_file(j, was);
  case JOB_IMPORT: run_import(j); break;
  case JOB_CHECK_INPUT: check_input(t, r->path); break;
  case JOB_SAVE: snapshot_save(t, r->schema, r->path); break;
  case JOB_SERIALIZE: snapshot_serialize(t, r->schema, answer); break;
  case JOB_RESTORE: snapshot_restore(t, r->schema, r->path, r->scratch); break;
  case JOB_REPORT_MEMORY: report_memory(t, answer); break;
  }
  return JOB_DONE;
}
