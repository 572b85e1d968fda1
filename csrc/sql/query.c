#include "query.h"

#include "token.h"

#define INDEX_LIST_ORIGIN 3 // A column of PRAGMA index_list.

// The guard (see query_begin_guarded) opens no cursor, and outlives changes to the schema.
#define GUARD_SQL "PRAGMA main.user_version -- guards an import"

static sqlite3_stmt *prepare(task *t, const char *format, va_list arguments) {
  if (!task_ok(t)) return NULL;
  sqlite3_stmt *statement = NULL;
  char *sql = sqlite3_vmprintf(format, arguments);
  bool had_transaction = !sqlite3_get_autocommit(t->db);
  int result = sql ? sqlite3_prepare_v2(t->db, sql, -1, &statement, NULL) : SQLITE_NOMEM;
  if (result != SQLITE_OK) task_fail_sqlite(t, result);
  sqlite3_free(sql);
  if (!statement || !had_transaction || !sqlite3_get_autocommit(t->db)) return statement;
  // To compile may load the schema. If its statistics cannot be read, SQLite rolls back and
  // reports nothing, so that each later write would commit by itself.
  sqlite3_finalize(statement);
  fail(&t->failure, FAIL_IO, "disk I/O error while SQLite read its statistics");
  return NULL;
}

#define PREPARE_FROM_ARGUMENTS(statement)                                                          \
  va_list arguments;                                                                               \
  va_start(arguments, format);                                                                     \
  sqlite3_stmt *statement = prepare(t, format, arguments);                                         \
  va_end(arguments)

sqlite3_stmt *query_prepare(task *t, const char *format, ...) {
  PREPARE_FROM_ARGUMENTS(statement);
  return statement;
}

static bool step(task *t, sqlite3_stmt *statement) {
  int result = sqlite3_step(statement);
  if (result != SQLITE_ROW && result != SQLITE_DONE) task_fail_sqlite(t, result);
  return result == SQLITE_ROW;
}

static bool is_guard(sqlite3_stmt *statement) {
  const char *sql = sqlite3_sql(statement);
  return sql && !strcmp(sql, GUARD_SQL);
}

static bool is_drop(sqlite3_stmt *statement) {
  return !sqlite3_stmt_readonly(statement) && token_is(token_at(sqlite3_sql(statement)), "DROP");
}

// DROP refuses to run beside a reading statement, so the guards stand aside, those of enclosing
// imports too. The next one is compiled beforehand, so that starting it needs no memory, unless the
// DROP of a TEMP object has it compiled again.
static void step_drop(task *t, sqlite3_stmt *drop) {
  sqlite3_stmt *next = query_prepare(t, GUARD_SQL);
  if (!next) return;
  query_end_guard(t);
  t->guard = next;
  for (sqlite3_stmt *s = NULL; (s = sqlite3_next_stmt(t->db, s));)
    if (is_guard(s)) sqlite3_reset(s);
  step(t, drop);
  for (sqlite3_stmt *s = NULL; (s = sqlite3_next_stmt(t->db, s));)
    if (is_guard(s)) step(t, s);
}

bool query_step(task *t, sqlite3_stmt *statement) {
  if (!statement || t->failure.code) return false;
  if (!t->guard || !is_drop(statement)) return step(t, statement);
  step_drop(t, statement);
  return false;
}

bool query_run(task *t, const char *format, ...) {
  PREPARE_FROM_ARGUMENTS(statement);
  while (query_step(t, statement)) continue;
  sqlite3_finalize(statement);
  return task_ok(t);
}

void query_begin_guarded(task *t, const char *sql, sqlite3_stmt *lock) {
  sqlite3_stmt *guard = query_prepare(t, GUARD_SQL);
  query_run(t, "%s", sql);
  while (query_step(t, lock)) continue;
  if (!task_ok(t)) {
    sqlite3_finalize(guard);
    return;
  }
  t->guard = guard;
  step(t, guard);
}

void query_end_guard(task *t) {
  sqlite3_finalize(t->guard);
  t->guard = NULL;
}

int64_t query_integer(task *t, const char *format, ...) {
  PREPARE_FROM_ARGUMENTS(statement);
  int64_t found = query_step(t, statement) ? sqlite3_column_int64(statement, 0) : 0;
  sqlite3_finalize(statement);
  return found;
}

const char *query_text(task *t, const char *format, ...) {
  PREPARE_FROM_ARGUMENTS(statement);
  const char *found = query_step(t, statement) ? query_column(t, statement, 0) : NULL;
  sqlite3_finalize(statement);
  return found;
}

const char *query_column(task *t, sqlite3_stmt *statement, int column) {
  if (sqlite3_column_type(statement, column) == SQLITE_NULL) return "";
  const char *text = (const char *)sqlite3_column_text(statement, column);
  if (!text) t->memory.failed = true;
  return text ? arena_text(&t->memory, text) : "";
}

bool query_lists(task *t, const char *sql, const char *name) {
  bool found = false;
  sqlite3_stmt *statement = query_prepare(t, "%s", sql);
  while (!found && query_step(t, statement))
    found = !sqlite3_stricmp(query_column(t, statement, 0), name);
  sqlite3_finalize(statement);
  return found;
}

int query_is_listed(sqlite3 *db, const char *sql, const char *name, bool *found) {
  task t = {.db = db};
  *found = query_lists(&t, sql, name);
  bool lacks_memory = !task_ok(&t) && t.failure.code == FAIL_NO_MEMORY;
  task_free(&t);
  return lacks_memory ? SQLITE_NOMEM : SQLITE_OK;
}

sqlite3_stmt *query_pin(task *t, const char *schema) {
  if (sqlite3_txn_state(t->db, schema) < 0)
    fail(&t->failure, FAIL_NO_SUCH_TABLE, "no such schema: %s", schema);
  sqlite3_stmt *pin =
      query_prepare(t, "SELECT 1 FROM \"%w\".sqlite_master UNION ALL SELECT 1", schema);
  query_step(t, pin);
  return pin;
}

const char *query_object_type(task *t, const char *schema, const char *name) {
  // The temp schema has no file name until it is first used, and a query would open it.
  if (!sqlite3_stricmp(schema, "temp") && !sqlite3_db_filename(t->db, schema)) return NULL;
  // This needs no scan. It trusts the cached schema, which a job has just refreshed for main.
  if (!strcmp(schema, "main") && sqlite_has(table_column_metadata) &&
      !sqlite3_table_column_metadata(t->db, schema, name, NULL, NULL, NULL, NULL, NULL, NULL))
    return "table";
  return query_text(t,
                    "SELECT type FROM \"%w\".sqlite_master WHERE name = %Q COLLATE NOCASE AND "
                    "type IN ('table', 'view')",
                    schema, name);
}

bool query_has_key_index(task *t, const char *schema, const char *table) {
  bool found = false;
  sqlite3_stmt *indexes = query_prepare(t, "PRAGMA \"%w\".index_list(%Q)", schema, table);
  while (query_step(t, indexes))
    found |= !strcmp(query_column(t, indexes, INDEX_LIST_ORIGIN), "pk");
  sqlite3_finalize(indexes);
  return found;
}

int query_bind(sqlite3_stmt *statement, int index, const value *v) {
  switch (v->type) {
  case VALUE_INTEGER: return sqlite3_bind_int64(statement, index, v->integer);
  case VALUE_REAL: return sqlite3_bind_double(statement, index, v->real);
  case VALUE_BLOB: return sqlite3_bind_blob64(statement, index, v->bytes, v->size, SQLITE_STATIC);
  case VALUE_NULL: return sqlite3_bind_null(statement, index);
  default:
    return sqlite3_bind_text64(statement, index, v->bytes, v->size, SQLITE_STATIC, SQLITE_UTF8);
  }
}

bool query_switch(sqlite3 *db, int option, int setting) {
  int state = 0;
  sqlite3_db_config(db, option, setting, &state);
  return state != 0;
}
