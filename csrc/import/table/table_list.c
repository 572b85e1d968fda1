#include "table_list.h"

#include "../../sql/column_names.h"

static bool is_current(const table_list *list, const target *to) {
  return list->schema && !strcmp(list->schema, to->schema);
}

// Finalizes `tables`.
static void read_names(table_list *list, const target *to, sqlite3_stmt *tables) {
  task *t = to->task;
  buffer found = {0};
  while (query_step(t, tables)) {
    const char *name = query_column(t, tables, 0);
    buffer_push(&found, name);
  }
  sqlite3_finalize(tables);
  int count = (int)buffer_count(&found, const char *);
  list->names = (const char **)(void *)arena_take(&t->memory, &found);
  list->count = task_ok(t) ? count : 0;
  list->schema = to->schema;
}

static bool has(const table_list *list, const target *to) {
  return names_find(list->names, list->count, to->name) >= 0;
}

// GLOB, because a pragma can make LIKE tell the cases apart. It is slow with a set right after
// the star, so two quick patterns pass over most tables first.
bool table_list_may_replace(table_list *list, const target *to) {
  static const char sql[] =
      "SELECT name FROM \"%w\".sqlite_master WHERE type = 'table' AND rootpage > 0"
      " AND (sql GLOB '*F[Ll][Ii][Cc][Tt]*' OR sql GLOB '*f[Ll][Ii][Cc][Tt]*')"
      " AND sql GLOB '*[Cc][Oo][Nn][Ff][Ll][Ii][Cc][Tt]*[Rr][Ee][Pp][Ll][Aa][Cc][Ee]*'";
  if (!is_current(list, to)) read_names(list, to, query_prepare(to->task, sql, to->schema));
  return has(list, to);
}

bool table_list_is_parent(table_list *list, const target *to) {
  static const char sql[] = "SELECT DISTINCT k.\"table\" FROM \"%w\".sqlite_master AS t,"
                            " pragma_foreign_key_list(t.name, %Q) AS k WHERE t.type = 'table'";
  if (!is_current(list, to))
    read_names(list, to, query_prepare(to->task, sql, to->schema, to->schema));
  return has(list, to);
}

bool table_list_has_trigger(table_list *list, const target *to) {
  static const char sql[] = "SELECT tbl_name FROM \"%w\".sqlite_master WHERE type = 'trigger'"
                            " UNION SELECT tbl_name FROM sqlite_temp_master WHERE type = 'trigger'";
  if (!is_current(list, to)) read_names(list, to, query_prepare(to->task, sql, to->schema));
  return has(list, to);
}

// SQLite's own lookup needs no scan, but takes a view for absent.
bool table_list_main_lacks(table_list *views, task *t, const table_options *o) {
  static const char sql[] = "SELECT name FROM main.sqlite_master WHERE type = 'view'";
  const target to = {.task = t, .schema = "main", .name = o->table};
  if ((o->schema && strcmp(o->schema, to.schema)) || !sqlite_has(table_column_metadata))
    return false;
  int result =
      sqlite3_table_column_metadata(t->db, to.schema, to.name, NULL, NULL, NULL, NULL, NULL, NULL);
  if (result != SQLITE_ERROR) return false;
  if (!is_current(views, &to)) read_names(views, &to, query_prepare(t, sql));
  return !has(views, &to);
}
