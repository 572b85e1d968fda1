#include "file_function.h"

#include <assert.h>

#include "../sql/query.h"
#include "../sql/statement.h"
#include "connection.h"

static bool calls_file_function(const char *sql) {
  verb kind = statement_classify(sql).verb;
  if (kind == VERB_CREATE_VIEW || kind == VERB_CREATE_TRIGGER) return false;
  // Most definitions end here, without being split into tokens.
  bool may_name_one =
      sqlite3_strlike("%file%", sql, 0) == 0 || sqlite3_strlike("%port%", sql, 0) == 0;
  if (!may_name_one) return false;
  for (token t = token_find(sql, "("); t.kind != TOKEN_END; t = token_after(t)) {
    if (token_accept(&t, "REFERENCES")) continue;
    if (statement_names_file_function(t) && token_is(token_after(t), "(")) return true;
  }
  return false;
}

// SQLITE_DIRECTONLY does not keep a function out of a CHECK, nor out of the generated columns and
// indexes of a schema that was read before the function existed. These run only in a transaction.
static bool check_schemas(task *t) {
  const char *schema;
  for (int i = 0; (schema = sqlite3_db_name(t->db, i)); i++) {
    if (sqlite3_txn_state(t->db, schema) == SQLITE_TXN_NONE) continue;
    sqlite3_stmt *rows =
        query_prepare(t, "SELECT name, sql FROM \"%w\".sqlite_master WHERE sql NOT NULL", schema);
    while (query_step(t, rows)) {
      const char *sql = (const char *)sqlite3_column_text(rows, 1);
      if (!sql) fail_memory(&t->failure);
      else if (calls_file_function(sql))
        fail(&t->failure, FAIL_FORBIDDEN, "unsafe use of a file function in the definition of %s",
             query_column(t, rows, 0));
    }
    sqlite3_finalize(rows);
  }
  return task_ok(t);
}

static void enter(connection *c) {
  assert(c->depth < MAX_FILE_FUNCTION_DEPTH);
  c->saved_limits[c->depth] = limits_raise(c->db, LIMITS_FOR_SCRIPT);
  c->depth++;
}

static void leave(connection *c) {
  assert(c->depth > 0);
  c->depth--;
  limits_restore(c->db, &c->saved_limits[c->depth]);
}

bool file_function_begin(sqlite3_context *context, task *t) {
  *t = (task){.db = sqlite3_context_db_handle(context)};
  const char *refusal = connection_file_refusal(t->db);
  connection *c = connection_find(t->db);
  if (!refusal && c->depth == MAX_FILE_FUNCTION_DEPTH)
    refusal = "imports and exports are nested too deeply";
  if (!refusal) {
    enter(c);
    if (check_schemas(t)) return true;
    leave(c);
    refusal = t->failure.message;
  }
  module_raise(context, "%s", refusal);
  task_free(t);
  return false;
}

void file_function_end(sqlite3_context *context, task *t, bool raises) {
  const failure *f = &t->failure;
  connection *c = connection_find(t->db);
  if (c) {
    leave(c);
    c->last_failure = *f;
  }
  if (raises && f->line) module_raise(context, "line %lld: %s", (long long)f->line, f->message);
  else if (raises && f->code) module_raise(context, "%s", f->message);
  // Only these codes are passed on: for some others SQLite would undo the caller's transaction.
  bool is_passed_on = f->code == FAIL_BUSY || f->code == FAIL_READONLY || f->code == FAIL_CORRUPT;
  if (raises && is_passed_on && f->sqlite_code) sqlite3_result_error_code(context, f->sqlite_code);
  task_free(t);
}

const char *file_function_text(task *t, int argc, sqlite3_value **argv, int index) {
  if (index >= argc || sqlite3_value_type(argv[index]) == SQLITE_NULL) return NULL;
  const char *text = (const char *)sqlite3_value_text(argv[index]);
  if (!text) fail_memory(&t->failure);
  return arena_text(&t->memory, text);
}
