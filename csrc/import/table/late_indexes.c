#include "late_indexes.h"

#include "../../sql/schema_edit.h"
#include "../../sql/token.h"

#define EXPLAIN_OPCODE 1 // A column of EXPLAIN.

typedef struct late_index {
  int64_t rowid; // In the schema table.
  const char *name, *sql;
} late_index;

// The columns of list_indexes.
enum { INDEX_ROWID, INDEX_NAME, INDEX_SQL, INDEX_IS_UNIQUE, INDEX_IS_COMPUTED };

// A rollback that undoes a change of the schema would end them. The one that runs the job is ours.
static bool has_other_statements(const task *t) {
  int running = 0;
  for (sqlite3_stmt *s = sqlite3_next_stmt(t->db, NULL); s; s = sqlite3_next_stmt(t->db, s))
    running += s != t->guard && sqlite3_stmt_busy(s);
  return running > 1;
}

// To load the schema connects them anew, and the old connection may hold writes back.
static bool may_have_written_virtual(const late_indexes *x) {
  if (x->group->is_one_table && !x->group->transaction.is_nested) return false;
  return query_integer(x->target->task,
                       "SELECT 1 FROM (SELECT * FROM \"%w\".sqlite_master UNION ALL"
                       " SELECT * FROM sqlite_temp_master) WHERE type = 'table' AND rootpage = 0",
                       x->target->schema);
}

static bool is_safe(const late_indexes *x, inserter *in) {
  task *t = x->target->task;
  if (x->group->attempts->keeps_indexes || has_other_statements(t)) return false;
  // The schema's text may then differ from what the connection has loaded.
  if (query_switch(t->db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, SWITCH_UNCHANGED)) return false;
  if (!inserter_is_plain(in) || may_have_written_virtual(x)) return false;
  // A key's action may lead back to this table, also through another's trigger.
  conflict_choice choice = x->target->options->on_conflict;
  bool changes_rows = choice == CONFLICT_REPLACES || choice == CONFLICT_UPDATES;
  return !(changes_rows && x->group->keys.is_on && inserter_is_parent(in));
}

// Those of UNIQUE and PRIMARY KEY have no definition of their own.
static sqlite3_stmt *list_indexes(const target *to) {
  return query_prepare(to->task,
                       "SELECT m.rowid, m.name, m.sql, i.\"unique\", i.partial OR EXISTS"
                       " (SELECT 1 FROM pragma_index_info(i.name, %Q) WHERE cid < 0)"
                       " FROM pragma_index_list(%Q, %Q) AS i, \"%w\".sqlite_master AS m"
                       " WHERE m.type = 'index' AND m.name = i.name AND m.sql NOT NULL",
                       to->schema, to->name, to->schema, to->schema);
}

// Whether a foreign key may look for a parent in it, or for the children of the table's own rows.
static bool serves_key(const target *to, const char *index, bool is_unique) {
  return query_integer(
      to->task,
      "SELECT 1 FROM \"%w\".sqlite_master AS t, pragma_foreign_key_list(t.name, %Q) AS k,"
      " pragma_index_info(%Q, %Q) AS c WHERE t.type = 'table' AND k.\"table\" = %Q COLLATE NOCASE"
      " AND (%d AND c.name = k.\"to\" COLLATE NOCASE"
      " OR t.name = k.\"table\" COLLATE NOCASE AND c.name = k.\"from\" COLLATE NOCASE)",
      to->schema, to->schema, index, to->schema, to->name, is_unique);
}

static void choose(late_indexes *x) {
  const target *to = x->target;
  task *t = to->task;
  // Otherwise it is for the index to say which rows are stored.
  bool refusal_fails = to->options->on_conflict == CONFLICT_FAILS && !x->group->attempts->skips;
  sqlite3_stmt *rows = list_indexes(to);
  while (query_step(t, rows)) {
    late_index index = {.rowid = sqlite3_column_int64(rows, INDEX_ROWID),
                        .name = query_column(t, rows, INDEX_NAME),
                        .sql = query_column(t, rows, INDEX_SQL)};
    bool is_unique = sqlite3_column_int(rows, INDEX_IS_UNIQUE);
    bool may_refuse = is_unique || sqlite3_column_int(rows, INDEX_IS_COMPUTED);
    if (may_refuse && !refusal_fails) continue;
    if (x->group->keys.is_on && serves_key(to, index.name, is_unique)) continue;
    buffer_push(&x->aside, index);
    x->may_refuse |= may_refuse;
  }
  sqlite3_finalize(rows);
  t->memory.failed |= x->aside.failed;
}

// The definition up to the end of its columns, with a condition that no row meets.
static const char *without_rows(arena *memory, const char *sql) {
  token word = token_find(sql, "(");
  for (int depth = 1; depth && word.kind != TOKEN_END;) {
    word = token_after(word);
    depth += token_is(word, "(") - token_is(word, ")");
  }
  return arena_format(memory, "%.*s WHERE 0", (int)(word.end - sql), sql);
}

// An authorizer may have a statement do nothing, without an error. So here and below, we look.
static void define(const target *to, const late_index *index, const char *sql) {
  task *t = to->task;
  schema_edit_store(t, to->schema, index->rowid, sql);
  if (!query_integer(t, "SELECT sql = %Q FROM \"%w\".sqlite_master WHERE rowid = %lld", sql,
                     to->schema, (long long)index->rowid))
    fail(&t->failure, FAIL_FORBIDDEN, "the index %s cannot be changed", index->name);
}

static void check_fillable(const target *to, const late_index *index) {
  task *t = to->task;
  sqlite3_stmt *program =
      query_prepare(t, "EXPLAIN REINDEX \"%w\".\"%w\"", to->schema, index->name);
  bool inserts = false;
  while (!inserts && query_step(t, program))
    inserts = !strcmp(query_column(t, program, EXPLAIN_OPCODE), "IdxInsert");
  sqlite3_finalize(program);
  if (!inserts) fail(&t->failure, FAIL_FORBIDDEN, "the index %s cannot be filled", index->name);
}

static bool may_start_over(const late_indexes *x) {
  failure_code code = x->target->task->failure.code;
  const transaction *whole = &x->group->transaction;
  if (code == FAIL_ABORTED || code == FAIL_NO_MEMORY) return false;
  return !whole->is_nested || !transaction_is_lost(whole);
}

// Has another attempt find out what becomes of the rows with all indexes in place.
static void start_over(late_indexes *x) {
  if (!may_start_over(x)) return;
  failure_clear(&x->target->task->failure);
  x->group->attempts->keeps_indexes = true;
  attempts_ask_for_another(x->group->attempts);
}

void late_indexes_begin(late_indexes *x, inserter *in) {
  const target *to = x->target;
  task *t = to->task;
  if (!task_ok(t)) return;
  if (is_safe(x, in)) choose(x);
  const late_index *all = buffer_items(&x->aside, late_index);
  size_t count = buffer_count(&x->aside, late_index);
  for (size_t i = 0; i < count; i++) check_fillable(to, all + i);
  for (size_t i = 0; i < count; i++) define(to, all + i, without_rows(&t->memory, all[i].sql));
  if (count) schema_edit_reload(t, to->schema);
  if (!task_ok(t)) start_over(x);
}

int64_t late_indexes_count_others(const late_indexes *x) {
  const target *to = x->target;
  int64_t count = query_integer(to->task, "SELECT count(*) FROM pragma_index_list(%Q, %Q)",
                                to->name, to->schema);
  return count - (int64_t)buffer_count(&x->aside, late_index);
}

static bool fill(const late_indexes *x) {
  const target *to = x->target;
  task *t = to->task;
  const late_index *all = buffer_items(&x->aside, late_index);
  size_t count = buffer_count(&x->aside, late_index);
  for (size_t i = 0; i < count; i++) define(to, all + i, all[i].sql);
  schema_edit_reload(t, to->schema);
  // Not task_continue: a query from onProgress would now trust indexes that lack rows.
  for (size_t i = 0; i < count && task_ok(t); i++)
    query_run(t, "REINDEX \"%w\".\"%w\"", to->schema, all[i].name);
  return task_ok(t);
}

// Whether the task's failure may not be the first, had the indexes been in place.
static bool may_hide_refusal(const late_indexes *x) {
  failure *f = &x->target->task->failure;
  if (!x->may_refuse || !may_start_over(x)) return false;
  // An index might have refused the very row that SQLite did.
  if (f->sqlite_code || transaction_is_lost(&x->group->transaction)) return true;
  // The input is at fault, so it is enough that the indexes take the rows before.
  failure cause = *f;
  failure_clear(f);
  if (!fill(x)) return true;
  *f = cause;
  return false;
}

void late_indexes_end(late_indexes *x) {
  bool is_in_doubt = false;
  // A row that waits for its parent might have been refused before it came to that.
  if (x->may_refuse && x->group->keys.backlog.count) is_in_doubt = true;
  else if (!task_ok(x->target->task)) is_in_doubt = may_hide_refusal(x);
  else if (x->aside.size) is_in_doubt = !fill(x);
  if (is_in_doubt) start_over(x);
  buffer_free(&x->aside);
}
