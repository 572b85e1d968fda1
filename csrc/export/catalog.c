#include "catalog.h"

#include "../sql/authorizer.h"
#include "../sql/virtual_definition.h"
#include "pragma_columns.h"
#include "relations.h"

static object_kind kind_of(const char *type, const char *sql) {
  if (!strcmp(type, "table")) return is_virtual_table_sql(sql) ? OBJECT_VIRTUAL : OBJECT_TABLE;
  if (!strcmp(type, "view")) return OBJECT_VIEW;
  if (!strcmp(type, "index")) return OBJECT_INDEX;
  return OBJECT_TRIGGER;
}

// A shadow table is named after its virtual table, an underscore and a word.
static object *owner_by_name(const catalog *c, const char *name) {
  const char *underscore = strrchr(name, '_');
  if (!underscore) return NULL;
  const char *stem = arena_copy(&c->task->memory, name, (size_t)(underscore - name));
  object *owner = catalog_find(c, stem);
  return owner && owner->kind == OBJECT_VIRTUAL ? owner : NULL;
}

static void adopt(object *shadow, object *owner) {
  if (!shadow || !owner) return;
  shadow->owner = owner;
  owner->has_shadows = true;
}

static void adopt_by_prefix(catalog *c, object *owner) {
  size_t size = strlen(owner->name);
  FOR_EACH_OBJECT (o, c) {
    bool has_prefix = !strncmp(o->name, owner->name, size) && o->name[size] == '_';
    if (o->kind == OBJECT_TABLE && has_prefix) adopt(o, owner);
  }
}

static void find_shadow_tables(catalog *c) {
  task *t = c->task;
  bool has_virtual = false;
  FOR_EACH_OBJECT (o, c) {
    if (o->kind != OBJECT_VIRTUAL) continue;
    has_virtual = true;
    // Only the module can tell its tables from others, so without it the name has to do.
    const char *module = virtual_table_describe(&t->memory, o->sql).module;
    if (!query_lists(t, "PRAGMA module_list", module)) adopt_by_prefix(c, o);
  }
  if (!has_virtual) return;
  relations_describe_views(t);
  sqlite3_stmt *tables = query_prepare(t, "PRAGMA \"%w\".table_list", c->schema);
  while (query_step(t, tables)) {
    const char *name = query_column(t, tables, TABLE_LIST_NAME);
    if (!strcmp(query_column(t, tables, TABLE_LIST_TYPE), "shadow"))
      adopt(catalog_find(c, name), owner_by_name(c, name));
  }
  sqlite3_finalize(tables);
}

bool catalog_load(catalog *c, exporter *e, const char *schema, const char *pattern) {
  task *t = e->task;
  buffer found = {0};
  if (!e->has_no_authorizer) authorizer_check_catalog(t);
  exporter_hold_snapshot(e, schema);
  enum { MASTER_TYPE, MASTER_NAME, MASTER_TABLE, MASTER_SQL };
  sqlite3_stmt *rows = query_prepare(t,
                                     "SELECT type, name, tbl_name, sql FROM \"%w\".sqlite_master "
                                     "WHERE sql NOT NULL ORDER BY rowid",
                                     schema);
  while (query_step(t, rows)) {
    const char *name = pattern ? (const char *)sqlite3_column_text(rows, MASTER_NAME) : NULL;
    if (name && sqlite3_strlike(pattern, name, 0)) continue;
    object o = {.name = query_column(t, rows, MASTER_NAME),
                .table = query_column(t, rows, MASTER_TABLE),
                .sql = query_column(t, rows, MASTER_SQL)};
    o.kind = kind_of(query_column(t, rows, MASTER_TYPE), o.sql);
    buffer_push(&found, o);
  }
  sqlite3_finalize(rows);
  size_t count = buffer_count(&found, object);
  object *objects = (object *)(void *)arena_take(&t->memory, &found);
  *c = (catalog){t, schema, objects, objects + (task_ok(t) ? count : 0)};
  find_shadow_tables(c);
  return task_ok(t);
}

object *catalog_find(const catalog *c, const char *name) {
  FOR_EACH_OBJECT (o, c)
    if (object_is_table_or_view(o) && !sqlite3_stricmp(o->name, name)) return o;
  return NULL;
}

static bool matches(const object *o, const char *pattern) {
  return object_is_table_or_view(o) && sqlite3_strlike(pattern, o->name, 0) == 0;
}

bool catalog_select(catalog *c, const char *name, bool is_pattern, const char *clause) {
  const object *named = catalog_find(c, name);
  bool found = false;
  FOR_EACH_OBJECT (o, c) {
    bool is_wanted = named ? o == named : is_pattern && matches(o, name);
    if (!is_wanted) continue;
    found = true;
    o->is_selected = true;
    o->clause = clause && *clause ? clause : NULL;
  }
  if (found || (is_pattern && strchr(name, '%'))) return true;
  return fail(&c->task->failure, FAIL_NO_SUCH_TABLE, "no such table: %s.%s", c->schema, name);
}

bool catalog_select_all(catalog *c) {
  FOR_EACH_OBJECT (o, c) o->is_selected = object_is_table_or_view(o);
  return true;
}

bool catalog_select_options(catalog *c, const sql_options *o) {
  if (o->has_everything) return catalog_select_all(c);
  for (size_t i = 0; i < o->tables.count; i++) {
    const char *condition = option_text_at(o->conditions, i);
    // The line break ends any comment in the condition.
    const char *clause =
        *condition ? arena_format(&c->task->memory, "WHERE (%s\n)", condition) : NULL;
    catalog_select(c, option_text_at(o->tables, i), false, clause);
  }
  return false;
}

bool object_is_internal(const object *o) {
  return !sqlite3_strnicmp(o->name, "sqlite_", sizeof "sqlite_" - 1);
}

bool object_has_keyword(const object *o, const char *keyword) {
  return o->kind == OBJECT_TABLE && token_find(o->sql, keyword).kind != TOKEN_END;
}
