#include "enforcement.h"

#define NOT_COMPILED (-1)
#define EXPLAIN_OPCODE 1 // The column that names an instruction.

bool enforcement_switch(sqlite3 *db, int setting) {
  return query_switch(db, SQLITE_DBCONFIG_ENABLE_FKEY, setting);
}

void enforcement_defer(task *t, bool defers) {
  const char *sql = defers ? "PRAGMA defer_foreign_keys=ON" : "PRAGMA defer_foreign_keys=OFF";
  int result = sqlite3_exec(t->db, sql, NULL, NULL, NULL);
  if (result != SQLITE_OK) task_fail_sqlite(t, result);
}

bool enforcement_has_pending(sqlite3 *db) {
  int pending = 0, unused;
  sqlite3_db_status(db, SQLITE_DBSTATUS_DEFERRED_FKS, &pending, &unused, false);
  return pending != 0;
}

bool enforcement_may_defer(task *t) {
  // Someone else may have locked an attached database, so those are not read.
  // GLOB is many times slower with a set right after the star, so there are two patterns.
  return sqlite3_db_name(t->db, FIRST_ATTACHED_DATABASE) ||
         query_integer(t, "SELECT 1 FROM (SELECT sql FROM main.sqlite_master UNION ALL SELECT sql"
                          " FROM sqlite_temp_master)"
                          " WHERE sql GLOB '*D[Ee][Ff][Ee][Rr][Rr][Ee][Dd]*'"
                          " OR sql GLOB '*d[Ee][Ff][Ee][Rr][Rr][Ee][Dd]*'");
}

// The calls of triggers and of keys' actions that SQLite compiles into a statement, or
// NOT_COMPILED.
static int count_calls(task *t, const char *sql, bool with_keys) {
  if (!task_ok(t)) return NOT_COMPILED;
  enforcement_switch(t->db, with_keys);
  sqlite3_stmt *listing = query_prepare(t, "EXPLAIN %s", sql);
  if (failure_is_local(&t->failure)) failure_clear(&t->failure);
  int calls = listing ? 0 : NOT_COMPILED;
  while (query_step(t, listing)) {
    const char *opcode = (const char *)sqlite3_column_text(listing, EXPLAIN_OPCODE);
    if (!opcode) fail_memory(&t->failure);
    else if (!strcmp(opcode, "Program")) calls++;
  }
  sqlite3_finalize(listing);
  return calls;
}

typedef struct comparison {
  int without_keys, with_keys;
} comparison;

static comparison compile_both_ways(task *t, const char *sql, const inserter *in) {
  buffer described = {0};
  if (in) inserter_describe(in, &described);
  if (in) sql = buffer_text(&described);
  if (described.failed) fail_memory(&t->failure);
  comparison calls;
  calls.without_keys = count_calls(t, sql, false);
  calls.with_keys = count_calls(t, sql, true);
  enforcement_switch(t->db, true);
  buffer_free(&described);
  return calls;
}

bool enforcement_lacks_parent_table(task *t, const change *c) {
  comparison calls = compile_both_ways(t, c->sql, c->inserter);
  return task_ok(t) && calls.with_keys == NOT_COMPILED && calls.without_keys != NOT_COMPILED;
}

static bool has_actions(task *t, const char *sql, const inserter *in) {
  comparison calls = compile_both_ways(t, sql, in);
  return calls.with_keys > calls.without_keys;
}

key_actions enforcement_actions(task *t, const change *c) {
  if (!has_actions(t, c->sql, c->inserter)) return ACTIONS_NEVER;
  const inserter *aborting = c->inserter ? inserter_aborting(c->inserter) : NULL;
  return aborting && !has_actions(t, NULL, aborting) ? ACTIONS_ON_CONFLICT : ACTIONS_ALWAYS;
}
