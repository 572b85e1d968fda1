#include "clearing.h"

#include "../../sql/authorizer.h"
#include "../keys/enforcement.h"

typedef struct table_size {
  const char *schema, *name;
  int64_t rows;
} table_size;

static sqlite3_stmt *list_children(const target *to) {
  return query_prepare(to->task,
                       "SELECT DISTINCT t.name, t.name = %Q COLLATE NOCASE"
                       " FROM \"%w\".sqlite_master AS t, pragma_foreign_key_list(t.name, %Q) AS k"
                       " WHERE t.type = 'table' AND k.\"table\" = %Q COLLATE NOCASE ORDER BY 2",
                       to->name, to->schema, to->schema, to->name);
}

static int64_t count_rows(task *t, const table_size *table) {
  return query_integer(t, "SELECT count(*) FROM \"%w\".\"%w\"", table->schema, table->name);
}

// The other tables that a trigger names, if the target has a trigger. Virtual tables do not count:
// a trigger that keeps a full-text index in step has to delete there. Not with lower(): with
// Unicode on, what it makes of a Greek sigma depends on the text around the name.
static void measure_trigger_tables(const target *to, const char *schema, buffer *sizes) {
  task *t = to->task;
  sqlite3_stmt *tables = query_prepare(
      t,
      "WITH triggers AS (SELECT * FROM \"%w\".sqlite_master WHERE type = 'trigger'"
      " UNION ALL SELECT * FROM sqlite_temp_master WHERE type = 'trigger')"
      " SELECT name FROM \"%w\".sqlite_master AS t WHERE type = 'table' AND rootpage > 0"
      " AND NOT (%d AND name = %Q COLLATE NOCASE)"
      " AND EXISTS (SELECT 1 FROM triggers WHERE tbl_name = %Q COLLATE NOCASE)"
      " AND (name GLOB '*[\"''`]*'"
      " OR EXISTS (SELECT 1 FROM triggers WHERE instr(upper(sql), upper(t.name))))",
      to->schema, schema, !sqlite3_stricmp(schema, to->schema), to->name, to->name);
  while (query_step(t, tables)) {
    table_size size = {.schema = schema, .name = query_column(t, tables, 0)};
    size.rows = count_rows(t, &size);
    buffer_push(sizes, size);
  }
  sqlite3_finalize(tables);
  t->memory.failed |= sizes->failed;
}

static void run_write(const target *to, const char *verb) {
  task *t = to->task;
  sqlite3_stmt *statement = query_prepare(t, "%s \"%w\".\"%w\"", verb, to->schema, to->name);
  authorizer_check_write(t, statement);
  while (query_step(t, statement)) continue;
  sqlite3_finalize(statement);
}

static void empty_table(const target *to, group *g) {
  task *t = to->task;
  buffer sizes = {0};
  // Only a TEMP trigger reaches into other databases.
  bool reaches_all = query_integer(t, "SELECT 1 FROM sqlite_temp_master WHERE type = 'trigger'");
  bool has_trigger = table_list_has_trigger(&g->triggered, to);
  const char *schema;
  for (int i = 0; has_trigger && (schema = sqlite3_db_name(t->db, i)); i++)
    if (reaches_all || !sqlite3_stricmp(schema, to->schema))
      measure_trigger_tables(to, schema, &sizes);
  run_write(to, "DELETE FROM");
  for (size_t i = 0; i < buffer_count(&sizes, table_size); i++) {
    const table_size *before = buffer_items(&sizes, table_size) + i;
    if (count_rows(t, before) < before->rows)
      fail(&t->failure, FAIL_CONSTRAINT,
           "a trigger would delete rows of %s if %s were emptied; use onConflict 'update', or "
           "delete the rows yourself",
           before->name, to->name);
  }
  buffer_free(&sizes);
  if (query_integer(t, "SELECT 1 FROM \"%w\".\"%w\"", to->schema, to->name))
    fail(&t->failure, FAIL_CONSTRAINT, "%s still has rows after DELETE; does a trigger keep them?",
         to->name);
}

static void drop_table(const target *to) {
  task *t = to->task;
  const char *lost = query_text(
      t,
      "SELECT group_concat(type || ' ' || name, ', ') FROM \"%w\".sqlite_master WHERE sql NOT NULL"
      " AND type IN ('index', 'trigger') AND tbl_name = %Q COLLATE NOCASE HAVING count(*) > 0",
      to->schema, to->name);
  run_write(to, "DROP TABLE");
  if (lost)
    task_warn(t, "OBJECTS_DROPPED", 0,
              "%s was made anew, without its %s; ifExists 'truncate' keeps those", to->name, lost);
}

// Returns whether the keys are to be off while the rows go.
static bool protect_children(const target *to, group *g) {
  task *t = to->task;
  keys *k = &g->keys;
  if (!k->is_on) return false;
  if (!table_list_is_parent(&g->parents, to)) return k->is_postponed;
  sqlite3_stmt *children = list_children(to);
  bool is_parent = query_step(t, children);
  bool is_only_own_parent = is_parent && sqlite3_column_int(children, 1);
  sqlite3_finalize(children);
  if (!is_parent) return k->is_postponed;
  // With the keys off, SQLite's count of those violations would go wrong.
  if (!k->is_postponed && enforcement_has_pending(t->db))
    return fail(&t->failure, FAIL_CONSTRAINT,
                "cannot replace the rows of %s, which others refer to, while the transaction has "
                "foreign key violations pending; mend those first",
                to->name);
  return is_only_own_parent || keys_postpone(k);
}

bool clearing_run(const target *to, group *g) {
  task *t = to->task;
  exists_choice choice = to->options->if_exists;
  if (choice == EXISTS_APPEND) return true;
  if (choice == EXISTS_FAIL)
    return fail(&t->failure, FAIL_CONSTRAINT,
                "%s exists already, and the option ifExists is 'fail'", to->name);
  if (to->is_view)
    return fail(&t->failure, FAIL_INVALID_ARGUMENT,
                "%s is a view, which the option ifExists neither empties nor drops", to->name);
  if (choice != EXISTS_TRUNCATE && target_is_virtual(to))
    return fail(&t->failure, FAIL_INVALID_ARGUMENT,
                "%s is a virtual table, and would come back as an ordinary one; set the option "
                "ifExists to 'truncate'",
                to->name);
  bool switches_off = protect_children(to, g);
  if (switches_off) enforcement_switch(t->db, false);
  if (choice == EXISTS_TRUNCATE) empty_table(to, g);
  else drop_table(to);
  if (switches_off) enforcement_switch(t->db, true);
  return task_ok(t);
}

// A child in another table that refers to an INTEGER PRIMARY KEY in the range, or NULL.
static const char *find_child_in(const target *to, key_range range) {
  task *t = to->task;
  sqlite3_stmt *references = query_prepare(
      t,
      "SELECT t.name, k.\"from\" FROM \"%w\".sqlite_master AS t,"
      " pragma_foreign_key_list(t.name, %Q) AS k"
      " WHERE t.type = 'table' AND t.name <> %Q COLLATE NOCASE AND k.\"table\" = %Q COLLATE NOCASE"
      " AND (k.\"to\" IS NULL OR k.\"to\" = %Q COLLATE NOCASE)",
      to->schema, to->schema, to->name, to->name, to->names[to->rowid_column]);
  const char *found = NULL;
  while (!found && query_step(t, references)) {
    const char *child = query_column(t, references, 0);
    if (query_integer(t, "SELECT 1 FROM \"%w\".\"%w\" WHERE \"%w\" + 0 BETWEEN %lld AND %lld",
                      to->schema, child, query_column(t, references, 1), (long long)range.lowest,
                      (long long)range.highest))
      found = child;
  }
  sqlite3_finalize(references);
  return found;
}

// For an input without the key's column. False if the table is empty.
static bool read_all_keys(const target *to, key_range *range) {
  const char *key = to->names[to->rowid_column];
  range->lowest =
      query_integer(to->task, "SELECT min(\"%w\") FROM \"%w\".\"%w\"", key, to->schema, to->name);
  range->highest =
      query_integer(to->task, "SELECT max(\"%w\") FROM \"%w\".\"%w\"", key, to->schema, to->name);
  return range->highest > 0;
}

void clearing_check_invented(const target *to, invented_keys *invented, attempts *tries) {
  key_range range;
  if (!task_ok(to->task) || to->rowid_column < 0) return;
  if (!(invented->place < 0 ? read_all_keys(to, &range) : invented_keys_range(invented, &range)))
    return;
  const char *child = find_child_in(to, range);
  if (!child) return;
  if (invented_keys_set_apart(invented)) attempts_ask_for_another(tries);
  else
    fail(
        &to->task->failure, FAIL_CONSTRAINT,
        "rows without \"%s\" would be numbered anew, so rows of %s would refer to other rows of %s "
        "than before; give each row its key, or use onConflict 'update' instead of ifExists",
        to->names[to->rowid_column], child, to->name);
}

bool clearing_check_children(const target *to) {
  task *t = to->task;
  sqlite3_stmt *children = list_children(to);
  const char *mismatch = arena_format(&t->memory, "referencing \"%w\"", to->name);
  while (query_step(t, children)) {
    const char *child = query_column(t, children, 0);
    sqlite3_finalize(query_prepare(t, "PRAGMA \"%w\".foreign_key_check(%Q)", to->schema, child));
    if (t->failure.code != FAIL_SQL) continue;
    // SQLite names the parent as the child spells it.
    const char *found = strstr(t->failure.message, "referencing \"");
    bool is_ours = found && !sqlite3_stricmp(found, mismatch);
    failure_clear(&t->failure);
    if (is_ours)
      fail(&t->failure, FAIL_CONSTRAINT,
           "%s refers to a key that the new %s would lack; set the option primaryKey, or ifExists "
           "to 'truncate'",
           child, to->name);
  }
  sqlite3_finalize(children);
  return task_ok(t);
}
