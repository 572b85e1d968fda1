#include "inserter.h"

#include <stdlib.h>

#include "../sql/authorizer.h"
#include "../sql/statement.h"

// Below these, checking the table and preparing a second statement cost more than they save.
#define ROWS_WORTH_MERGING 200
#define SHORTEST_RUN 4

static bool run(inserter *in, sqlite3_stmt *statement, int bind_result) {
  task *t = in->task;
  int result = bind_result == SQLITE_OK ? sqlite3_step(statement) : bind_result;
  while (result == SQLITE_ROW) result = sqlite3_step(statement); // Under PRAGMA count_changes.
  if (result == SQLITE_DONE) shared_store(&t->rows, t->rows + sqlite3_changes64(t->db));
  else task_fail_sqlite(t, result);
  sqlite3_reset(statement);
  return result == SQLITE_DONE;
}

void inserter_describe(const inserter *in, buffer *sql) {
  buffer_format(sql, "%s VALUES(?", in->head);
  for (int i = 1; i < in->columns; i++) buffer_append_text(sql, ",?");
  buffer_format(sql, ")%s", in->tail ? in->tail : "");
}

static sqlite3_stmt *prepare_write(task *t, const char *sql) {
  sqlite3_stmt *statement = query_prepare(t, "%s", sql);
  if (authorizer_check_write(t, statement)) return statement;
  sqlite3_finalize(statement);
  return NULL;
}

static sqlite3_stmt *prepare(inserter *in, bool is_bulk) {
  buffer sql = {0};
  if (is_bulk) {
    buffer_append_text(&sql, in->head);
    rows_table_select(&sql, in->columns);
    // Without the WHERE, SQLite would take ON for part of a join.
    if (in->tail) buffer_format(&sql, " WHERE 1%s", in->tail);
  } else inserter_describe(in, &sql);
  if (sql.failed) fail_memory(&in->task->failure);
  sqlite3_stmt *statement = prepare_write(in->task, buffer_text(&sql));
  buffer_free(&sql);
  return statement;
}

static int bind_row(sqlite3_stmt *statement, const value *row, int count) {
  int result = SQLITE_OK;
  for (int i = 0; i < count && result == SQLITE_OK; i++)
    result = query_bind(statement, i + 1, row + i);
  return result;
}

static bool run_with(inserter *in, sqlite3_stmt *statement, const value *row, int count) {
  return run(in, statement, bind_row(statement, row, count));
}

static bool look_up(inserter *in, const value *row) {
  task *t = in->task;
  if (!in->looking_up && !(in->looking_up = query_prepare(t, "%s", in->lookup))) return false;
  int result = bind_row(in->looking_up, row, sqlite3_bind_parameter_count(in->looking_up));
  if (result != SQLITE_OK) task_fail_sqlite(t, result);
  bool is_found = query_step(t, in->looking_up);
  sqlite3_reset(in->looking_up);
  return is_found;
}

bool inserter_add_row(inserter *in, const value *row) {
  if (in->update) {
    if (!in->updating && !(in->updating = prepare_write(in->task, in->update))) return false;
    if (!run_with(in, in->updating, row, sqlite3_bind_parameter_count(in->updating))) return false;
    int64_t updated = sqlite3_changes64(in->task->db);
    if (updated > 1)
      return fail(&in->task->failure, FAIL_CONSTRAINT,
                  "the row's unique keys belong to different rows of %s", in->table);
    if (updated) return true;
    if (in->lookup && look_up(in, row)) return true;
    if (!task_ok(in->task)) return false;
  }
  if (!in->single && !(in->single = prepare(in, false))) return false;
  return run_with(in, in->single, row, in->columns);
}

bool inserter_add_together(inserter *in, row_run rows) {
  if (!in->bulk && !(in->bulk = prepare(in, true))) return false;
  return run(in, in->bulk, rows_table_bind(in->bulk, &rows));
}

static const char *schema_of(const inserter *in) { return in->schema ? in->schema : "main"; }

static bool has_policy(const inserter *in, const char *policy) {
  token verb = token_at(in->head), next = token_after(verb);
  return token_is(token_accept(&next, "OR") ? next : verb, policy);
}

bool inserter_replaces(const inserter *in) { return has_policy(in, "REPLACE"); }

// Not with LIKE in SQL, which the application may have made tell cases apart.
static bool has_plain_definition(const char *sql) {
  return sqlite3_strlike("%conflict%", sql, 0) && sqlite3_strlike("%changes%(%)%", sql, 0);
}

bool inserter_is_plain(inserter *in) {
  table_facts *facts = &in->facts;
  if (facts->knows_plain) return facts->is_plain;
  // The table must be the only thing of its name: no trigger on it, and no TEMP table before it.
  const char *sql = query_text(
      in->task,
      "SELECT sql FROM (SELECT * FROM \"%w\".sqlite_master UNION SELECT * FROM sqlite_temp_master)"
      " WHERE tbl_name = %Q COLLATE NOCASE AND type <> 'index'"
      " GROUP BY tbl_name COLLATE NOCASE HAVING count(*) = 1 AND rootpage > 0",
      schema_of(in), in->table);
  facts->is_plain =
      sql && has_plain_definition(sql) && !has_policy(in, "FAIL") && !has_policy(in, "ROLLBACK");
  facts->knows_plain = true;
  return facts->is_plain;
}

const char *inserter_parents(inserter *in) {
  table_facts *facts = &in->facts;
  if (facts->knows_parents) return facts->parents;
  static const char sql[] = "SELECT group_concat(name, ' or ') FROM (SELECT DISTINCT \"table\" AS"
                            " name FROM pragma_foreign_key_list(%Q, %Q))";
  // The pragma alone is far quicker to prepare than a query of it.
  bool has_key =
      query_text(in->task, "PRAGMA \"%w\".foreign_key_list(%Q)", schema_of(in), in->table);
  facts->parents = has_key ? query_text(in->task, sql, in->table, schema_of(in)) : NULL;
  facts->knows_parents = true;
  return facts->parents;
}

bool inserter_is_parent(inserter *in) {
  table_facts *facts = &in->facts;
  if (facts->knows_children) return facts->is_parent;
  facts->is_parent = query_integer(
      in->task,
      "SELECT 1 FROM \"%w\".sqlite_master AS t, pragma_foreign_key_list(t.name, %Q) AS k"
      " WHERE t.type = 'table' AND k.\"table\" = %Q COLLATE NOCASE",
      schema_of(in), schema_of(in), in->table);
  facts->knows_children = true;
  return facts->is_parent;
}

bool inserter_may_merge(inserter *in, size_t count) {
  in->rows_seen += count;
  if (count < SHORTEST_RUN || in->rows_seen < ROWS_WORTH_MERGING) return false;
  return inserter_is_plain(in) && !in->facts.refuses_merging && in->columns <= ROWS_TABLE_COLUMNS;
}

inserter *inserter_aborting(inserter *in) {
  if (in->aborting) return in->aborting;
  statement parsed = statement_classify(in->head);
  const char *rest = parsed.schema.kind == TOKEN_END ? parsed.table.start : parsed.schema.start;
  char *head = sqlite3_mprintf("INSERT OR ABORT INTO %s", rest);
  in->aborting = head ? malloc(sizeof *in) : NULL;
  if (!in->aborting) {
    sqlite3_free(head);
    fail_memory(&in->task->failure);
    return NULL;
  }
  *in->aborting = (inserter){.task = in->task,
                             .head = head,
                             .schema = in->schema,
                             .table = in->table,
                             .columns = in->columns};
  return in->aborting;
}

void inserter_close(inserter *in) {
  if (in->aborting) {
    sqlite3_free((char *)in->aborting->head);
    inserter_close(in->aborting);
    free(in->aborting);
  }
  sqlite3_finalize(in->single);
  sqlite3_finalize(in->bulk);
  sqlite3_finalize(in->updating);
  sqlite3_finalize(in->looking_up);
  *in = (inserter){0};
}
