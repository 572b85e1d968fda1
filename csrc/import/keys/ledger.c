#include "ledger.h"

#include <assert.h>

// A record's `number` is its position in the input. `row` is a rowid, or NULL where there is none.
static const char *const setup[] = {
    "PRAGMA journal_mode=OFF",
    "BEGIN",
    // Which record wrote to which table and row while the keys were postponed.
    "CREATE TABLE origins(name COLLATE NOCASE, row, number, line)",
    // The rows that had no parent before that, and those that newly have none afterwards.
    "CREATE TABLE old_orphans(identity PRIMARY KEY) WITHOUT ROWID",
    "CREATE TABLE orphans(name COLLATE NOCASE, row, parent)",
    ("CREATE TABLE links(parent COLLATE NOCASE, parent_row, name COLLATE NOCASE, row,"
     " PRIMARY KEY(parent, parent_row, name, row)) WITHOUT ROWID"),
    // The records that the next attempt holds back, and those that this one is holding.
    "CREATE TABLE suspects(number INTEGER PRIMARY KEY)",
    "CREATE TABLE held(number INTEGER PRIMARY KEY, record)",
};

static void open_store(task *store) {
  int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_PRIVATECACHE;
  int result = sqlite3_open_v2("", &store->db, flags, NULL);
  if (result != SQLITE_OK) task_fail_sqlite(store, result);
  for (size_t i = 0; i < COUNT_OF(setup); i++) query_run(store, "%s", setup[i]);
}

static sqlite3_stmt *prepare_once(ledger *l, const char *sql) {
  size_t slot = 0;
  while (l->prepared[slot].sql && l->prepared[slot].sql != sql) {
    slot++;
    assert(slot < LEDGER_STATEMENTS);
  }
  if (!l->prepared[slot].statement) {
    l->prepared[slot].sql = sql;
    l->prepared[slot].statement = query_prepare(&l->store, "%s", sql);
  }
  return l->prepared[slot].statement;
}

sqlite3_stmt *ledger_query(ledger *l, const char *sql, const value *arguments, int count) {
  task *store = &l->store;
  if (!task_ok(l->task)) return NULL;
  if (!store->db) open_store(store);
  sqlite3_stmt *statement = prepare_once(l, sql);
  sqlite3_reset(statement);
  for (int i = 0; statement && i < count; i++) {
    int result = query_bind(statement, i + 1, arguments + i);
    if (result != SQLITE_OK) task_fail_sqlite(store, result);
  }
  bool has_row = query_step(store, statement);
  if (!task_ok(store)) fail_with(&l->task->failure, &store->failure);
  return has_row ? statement : NULL;
}

void ledger_close(ledger *l) {
  for (size_t i = 0; i < LEDGER_STATEMENTS; i++) sqlite3_finalize(l->prepared[i].statement);
  sqlite3_close(l->store.db);
  task_free(&l->store);
}
