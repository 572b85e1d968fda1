#include "stored.h"

#include "../sql/query.h"
#include "../sql/token.h"

#define REMEDY                                                                                     \
  "it depends on upper(), lower() or LIKE. Drop the index or generated column and create it "      \
  "again with Unicode on, or change the rows that a CHECK would refuse"

static bool folds_case(const char *sql) {
  for (token t = token_at(sql); t.kind != TOKEN_END; t = token_after(t)) {
    if (token_is(t, "LIKE")) return true;
    bool is_named = token_names(t, "UPPER") || token_names(t, "LOWER") || token_names(t, "LIKE");
    if (is_named && token_is(token_after(t), "(")) return true;
  }
  return false;
}

// The parenthesis that closes this one.
static token closing(token t) {
  for (int depth = 0; t.kind != TOKEN_END; t = token_after(t)) {
    depth += token_is(t, "(") - token_is(t, ")");
    if (depth == 0) break;
  }
  return t;
}

// integrity_check does not compute a STORED column again.
static void check_stored_columns(task *t, const char *schema, const char *table, const char *sql) {
  token column = token_after(token_find(sql, "("));
  for (token at = column; at.kind != TOKEN_END; at = token_after(at)) {
    if (token_is(at, ",")) column = token_after(at);
    if (!token_is(at, "(")) continue;
    const char *start = at.start;
    at = closing(at);
    if (!token_is(token_after(at), "STORED")) continue;
    const char *name = token_text(&t->memory, column);
    const char *expression = arena_copy(&t->memory, start, (size_t)(at.end - start));
    if (!task_ok(t) || !folds_case(expression)) continue;
    if (query_integer(t, "SELECT 1 FROM \"%w\".\"%w\" WHERE \"%w\" COLLATE BINARY IS NOT +%s",
                      schema, table, name, expression))
      fail(&t->failure, FAIL_CONSTRAINT,
           "Unicode would change the stored column %s of %s.%s: " REMEDY, name, schema, table);
  }
}

static void check_table(task *t, const char *schema, const char *table) {
  const char *verdict = query_text(t, "PRAGMA \"%w\".integrity_check(%Q)", schema, table);
  if (t->failure.code == FAIL_SQL)
    failure_append(&t->failure,
                   "; %s.%s uses upper(), lower() or LIKE and must be checked, so add what is "
                   "missing and load again",
                   schema, table);
  if (verdict && strcmp(verdict, "ok"))
    fail(&t->failure, FAIL_CONSTRAINT, "with Unicode, %s.%s fails its check (%s): " REMEDY, schema,
         table, verdict);
}

static void check_schema(task *t, const char *schema) {
  sqlite3_stmt *rows =
      query_prepare(t,
                    "SELECT tbl_name, sql, type = 'table' FROM \"%w\".sqlite_master"
                    " WHERE rootpage > 0 AND sql NOT NULL ORDER BY 1",
                    schema);
  const char *checked = NULL;
  while (query_step(t, rows)) {
    const char *table = query_column(t, rows, 0);
    const char *sql = query_column(t, rows, 1);
    if (!task_ok(t) || !folds_case(sql)) continue;
    if (!checked || strcmp(checked, table)) check_table(t, schema, table);
    checked = table;
    if (sqlite3_column_int(rows, 2)) check_stored_columns(t, schema, table, sql);
  }
  sqlite3_finalize(rows);
}

bool stored_results_agree(task *t) {
  const char *schema;
  for (int i = 0; (schema = sqlite3_db_name(t->db, i)); i++) check_schema(t, schema);
  return task_ok(t);
}
