#include "transaction.h"

static bool is_writing(sqlite3 *db) {
  for (sqlite3_stmt *s = sqlite3_next_stmt(db, NULL); s; s = sqlite3_next_stmt(db, s))
    if (sqlite3_stmt_busy(s) && !sqlite3_stmt_readonly(s)) return true;
  return false;
}

// Without a journal there is no rolling back.
static void ensure_journal(transaction *x, const char *schema) {
  task *t = x->task;
  const char *mode = query_text(t, "PRAGMA \"%w\".journal_mode", schema);
  if (!mode || strcmp(mode, "off")) return;
  const char *name = arena_text(&t->memory, schema);
  buffer_push(&x->unjournaled, name);
  t->memory.failed |= x->unjournaled.failed;
  mode = query_text(t, "PRAGMA \"%w\".journal_mode=MEMORY", schema);
  if (mode && !strcmp(mode, "off"))
    fail(
        &t->failure, FAIL_UNSUPPORTED,
        "cannot import inside a transaction with journal_mode=OFF in %s, which could not be undone",
        schema);
}

static void ensure_journals(transaction *x) {
  sqlite3 *db = x->task->db;
  // A TEMP trigger may write anywhere. The temp database has no file name until it is used.
  bool may_write_anywhere = !x->schema || (sqlite3_db_filename(db, "temp") &&
                                           query_integer(x->task, "SELECT 1 FROM sqlite_temp_master"
                                                                  " WHERE type = 'trigger'"));
  const char *schema;
  for (int i = 0; (schema = sqlite3_db_name(db, i)); i++) {
    bool is_in_use = sqlite3_db_filename(db, schema) != NULL;
    if (is_in_use && (may_write_anywhere || !sqlite3_stricmp(schema, x->schema)))
      ensure_journal(x, schema);
  }
}

static void restore_journals(transaction *x) {
  for (size_t i = 0; i < buffer_count(&x->unjournaled, const char *); i++) {
    char *sql = sqlite3_mprintf("PRAGMA \"%w\".journal_mode=OFF",
                                buffer_items(&x->unjournaled, const char *)[i]);
    if (sql) sqlite3_exec(x->task->db, sql, NULL, NULL, NULL);
    sqlite3_free(sql);
  }
  buffer_free(&x->unjournaled);
}

// The write lock must come before any read, or SQLite would not wait for it. BEGIN IMMEDIATE takes
// that of every attached database, so beside those a pragma that changes no content takes only
// ours.
static void begin_own(transaction *x) {
  task *t = x->task;
  const char *schema = x->schema ? x->schema : "main";
  if (!sqlite3_db_name(t->db, FIRST_ATTACHED_DATABASE)) {
    query_begin_guarded(t, "BEGIN IMMEDIATE", NULL);
    return;
  }
  bool is_writable = sqlite3_db_readonly(t->db, schema) == 0;
  sqlite3_stmt *lock =
      is_writable ? query_prepare(t, "PRAGMA \"%w\".incremental_vacuum(1)", schema) : NULL;
  query_begin_guarded(t, "BEGIN", lock);
  sqlite3_finalize(lock);
}

bool transaction_begin(transaction *x) {
  task *t = x->task;
  if (x->is_open) return task_ok(t);
  if (is_writing(t->db))
    return fail(&t->failure, FAIL_BUSY,
                "cannot import while another statement is writing on this connection");
  x->is_nested = t->uninterruptible = !sqlite3_get_autocommit(t->db);
  ensure_journals(x);
  if (x->is_nested) query_begin_guarded(t, "SAVEPOINT impexp", NULL);
  else begin_own(x);
  x->is_open = x->is_nested ? t->guard != NULL : !sqlite3_get_autocommit(t->db);
  return task_ok(t);
}

bool transaction_is_lost(const transaction *x) {
  return x->is_open && sqlite3_get_autocommit(x->task->db);
}

static void roll_back(transaction *x) {
  sqlite3 *db = x->task->db;
  if (x->is_nested && !transaction_is_lost(x) &&
      sqlite3_exec(db, "ROLLBACK TO impexp; RELEASE impexp", NULL, NULL, NULL) == SQLITE_OK)
    return;
  if (!transaction_is_lost(x)) sqlite3_exec(db, "ROLLBACK", NULL, NULL, NULL);
  // After sqlite3_interrupt, nothing runs until the statement that called us is over. But a write
  // that is stopped on its first step rolls everything back, and SQL without white space still
  // compiles, unless it has to load the schema. This needs none, and cannot run in a transaction.
  if (!transaction_is_lost(x)) sqlite3_exec(db, "VACUUM;", NULL, NULL, NULL);
  query_end_guard(x->task);
  if (x->is_nested || !transaction_is_lost(x))
    fail(&x->task->failure, FAIL_SQL, "the dry run could not be rolled back by itself");
  if (!transaction_is_lost(x))
    failure_append(&x->task->failure, "; SQLite could not undo the import, so run ROLLBACK");
  else if (x->is_nested) task_lose_transaction(x->task);
}

static bool commit(transaction *x) {
  task *t = x->task;
  sqlite3_stmt *statement = query_prepare(t, x->is_nested ? "RELEASE impexp" : "COMMIT");
  if (!statement) return false;
  // From here the statement guards itself, and a reader beside it would prevent a checkpoint.
  query_end_guard(t);
  query_step(t, statement);
  sqlite3_finalize(statement);
  return task_ok(t);
}

bool transaction_end(transaction *x) {
  task *t = x->task;
  if (x->is_open) task_continue(t);
  t->uninterruptible = true;
  if (x->is_open && (x->is_rehearsal || !commit(x))) roll_back(x);
  query_end_guard(t);
  restore_journals(x);
  x->is_open = false;
  return task_ok(t);
}
