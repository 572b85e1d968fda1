#include "stored.h"

#include "../sql/query.h"
#include "../sql/token.h"

#define REMEDY                                                                                     \
  "it depends on upper(), lower(), LIKE or REGEXP. Drop the index or generated column and create " \
  "it "                                                                                            \
  "again with Unicode on, or change the rows that a CHECK would refuse"

// Another program's REGEXP, which wrote the rows, may well differ from ours.
static bool uses_ours(const char *sql, bool with_regexp) {
  for (token t = token_at(sql); t.kind != TOKEN_END; t = token_after(t)) {
    if (token_is(t, "LIKE") || (with_regexp && token_names(t, "REGEXP"))) return true;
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

static bool generates_with_ours(task *t, const char *sql, bool with_regexp) {
  for (token at = token_at(sql); at.kind != TOKEN_END; at = token_after(at)) {
    token open = token_after(at);
    if (!token_is(at, "AS") || !token_is(open, "(")) continue;
    size_t size = (size_t)(closing(open).end - open.start);
    const char *expression = arena_copy(&t->memory, open.start, size);
    if (task_ok(t) && uses_ours(expression, with_regexp)) return true;
  }
  return false;
}

// integrity_check does not compute a STORED column again. One may use our functions through another
// generated column, which may be defined later.
static void check_stored_columns(task *t, const char *schema, const char *table, const char *sql,
                                 bool with_regexp) {
  bool is_affected = generates_with_ours(t, sql, with_regexp);
  token column = token_after(token_find(sql, "("));
  for (token at = column; is_affected && at.kind != TOKEN_END; at = token_after(at)) {
    if (token_is(at, ",")) column = token_after(at);
    if (!token_is(at, "(")) continue;
    const char *start = at.start;
    at = closing(at);
    if (!token_is(token_after(at), "STORED")) continue;
    const char *name = token_text(&t->memory, column);
    const char *expression = arena_copy(&t->memory, start, (size_t)(at.end - start));
    if (!task_ok(t)) return;
    if (query_integer(t, "SELECT 1 FROM \"%w\".\"%w\" WHERE \"%w\" COLLATE BINARY IS NOT +%s",
                      schema, table, name, expression))
      fail(&t->failure, FAIL_CONSTRAINT,
           "Unicode would change the stored column %s of %s.%s: " REMEDY, name, schema, table);
  }
}

static void check_table(task *t, const char *schema, const char *table) {
  const char *verdict = query_text(t, "PRAGMA \"%w\".integrity_check(%Q)", schema, table);
  if (t->failure.code == FAIL_SQL)
    failure_append(
        &t->failure,
        "; %s.%s uses upper(), lower(), LIKE or REGEXP and must be checked, so add what is "
        "missing and load again",
        schema, table);
  if (verdict && strcmp(verdict, "ok"))
    fail(&t->failure, FAIL_CONSTRAINT, "with Unicode, %s.%s fails its check (%s): " REMEDY, schema,
         table, verdict);
}

static void check_schema(task *t, const char *schema, bool with_regexp) {
  sqlite3_stmt *rows =
      query_prepare(t,
                    "SELECT tbl_name, sql, type = 'table' FROM \"%w\".sqlite_master"
                    " WHERE rootpage > 0 AND sql NOT NULL ORDER BY 1",
                    schema);
  const char *checked = NULL;
  while (query_step(t, rows)) {
    const char *table = query_column(t, rows, 0);
    const char *sql = query_column(t, rows, 1);
    if (!task_ok(t) || !uses_ours(sql, with_regexp)) continue;
    if (!checked || strcmp(checked, table)) check_table(t, schema, table);
    checked = table;
    if (sqlite3_column_int(rows, 2)) check_stored_columns(t, schema, table, sql, with_regexp);
  }
  sqlite3_finalize(rows);
}

bool stored_results_agree(task *t, bool with_regexp) {
  const char *schema;
  for (int i = 0; (schema = sqlite3_db_name(t->db, i)); i++) check_schema(t, schema, with_regexp);
  return task_ok(t);
}
