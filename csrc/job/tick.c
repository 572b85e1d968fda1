#include "tick.h"

#include "../sql/flags.h"
#include "job.h"

static int refuse_commit(void *context) {
  (void)context;
  return 1;
}

void job_tick(void *context) {
  job *j = context;
  task *t = &j->task;
  bool had_transaction = !sqlite3_get_autocommit(t->db);
  bool is_locked = flag_change(t, "query_only", true);
  // The hook cannot be read back, but no synchronous driver lets an application set one.
  sqlite3_commit_hook(t->db, refuse_commit, NULL);
  if (task_ok(t)) j->listener(j->listener_context);
  sqlite3_commit_hook(t->db, NULL, NULL);
  if (is_locked) flag_restore(t, "query_only", false);
  if (had_transaction && sqlite3_get_autocommit(t->db))
    fail(&t->failure, FAIL_ABORTED, "onProgress ended the transaction that the job was in");
}
