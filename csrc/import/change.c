#include "change.h"

#include "../sql/authorizer.h"
#include "../sql/statement.h"

static bool run_sql(task *t, const char *sql) {
  statement parsed = statement_classify(sql);
  sqlite3_stmt *prepared = NULL;
  int result = sqlite3_prepare_v2(t->db, sql, -1, &prepared, NULL);
  if (result != SQLITE_OK) task_fail_sqlite(t, result);
  else authorizer_check_write(t, prepared);
  while (query_step(t, prepared)) continue;
  bool changes_rows = parsed.verb == VERB_INSERT || parsed.verb == VERB_CHANGE ||
                      (token_is(parsed.first, "WITH") && !sqlite3_stmt_readonly(prepared));
  if (changes_rows && !t->failure.code && !token_is_internal(parsed.table))
    shared_store(&t->rows, t->rows + sqlite3_changes64(t->db));
  sqlite3_finalize(prepared);
  return task_ok(t);
}

bool change_run(task *t, const change *c, inserter *in) {
  if (!in) return run_sql(t, c->sql);
  return c->rows.count > 1 ? inserter_add_together(in, c->rows)
                           : inserter_add_row(in, c->rows.first);
}

static bool run_prepared(task *t, sqlite3_stmt **statement, const char *sql) {
  if (!*statement) *statement = query_prepare(t, "%s", sql);
  query_step(t, *statement);
  sqlite3_reset(*statement);
  return task_ok(t);
}

bool undo_begin(undo *u) {
  u->rows = u->task->rows;
  return run_prepared(u->task, &u->open, "SAVEPOINT impexp_change");
}

void undo_end(undo *u, bool keeps) {
  task *t = u->task;
  if (keeps) {
    run_prepared(t, &u->release, "RELEASE impexp_change");
    return;
  }
  // After any other failure, the import rolls back as a whole.
  bool may_go_on = task_ok(t) || failure_is_local(&t->failure);
  if (!may_go_on || sqlite3_get_autocommit(t->db)) return;
  failure cause = t->failure;
  failure_clear(&t->failure);
  run_prepared(t, &u->roll_back, "ROLLBACK TO impexp_change");
  run_prepared(t, &u->release, "RELEASE impexp_change");
  shared_store(&t->rows, u->rows);
  fail_with(&t->failure, &cause);
}

void undo_close(undo *u) {
  sqlite3_finalize(u->open);
  sqlite3_finalize(u->roll_back);
  sqlite3_finalize(u->release);
}
