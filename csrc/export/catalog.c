#include "catalog.h"

#include "../sql/authorizer.h"
#include "../sql/virtual_definition.h"

static object_kind kind_of(const char *type, const char *sql) {
  if (!strcmp(type, "table")) return is_virtual_table_sql(sql) ? OBJECT_VIRTUAL : OBJECT_TABLE;
  return !strcmp(type, "view")    ? OBJECT_VIEW
         : !strcmp(type, "index") ? OBJECT_INDEX
                                  : OBJECT_TRIGGER;
}

// A shadow table is named after its virtual table, an underscore and a word.
static object *owner_by_name(const catalog *c, const char *name) {
  const char *underscore = strrchr(name, '_');
  object *owner =
      underscore ? catalog_find(c, arena_copy(&c->task->memory, name, (size_t)(underscore - name)))
                 : NULL;
  return owner && owner->kind == OBJECT_VIRTUAL ? owner : NULL;
}

static void adopt(object *shadow, object *owner) {
  if (!shadow || !owner) return;
  shadow->owner = owner;
  owner->has_shadows = true;
}

static void find_shadow_tables(catalog *c) {
  task *t = c->task;
  bool has_virtual = false;
  FOR_EACH_OBJECT (o, c) {
    if (o->kind != OBJECT_VIRTUAL) continue;
    has_virtual = true;
    // Only the module can tell its tables from others, so without it the name has to do.
    if (query_lists(t, "PRAGMA module_list", virtual_table_describe(&t->memory, o->sql).module))
      continue;
    size_t size = strlen(o->name);
    FOR_EACH_OBJECT (other, c)
      if (other->kind == OBJECT_TABLE && !strncmp(other->name, o->name, size) &&
          other->name[size] == '_')
        adopt(other, o);
  }
  if (!has_virtual) return;
  sqlite3_stmt *tables = query_prepare(t, "PRAGMA \"%w\".table_list", c->schema);
  while (query_step(t, tables)) {
    const char *name = query_column(t, tables, 1);
    if (!strcmp(query_column(t, tables, 2), "shadow"))
      adopt(catalog_find(c, name), owner_by_name(c, name));
  }
  sqlite3_finalize(tables);
}

bool catalog_load(catalog *c, exporter *e, const char *schema, const char *pattern) {
  task *t = e->task;
  buffer found = {0};
  if (!e->has_no_authorizer) authorizer_check_catalog(t);
  exporter_hold_snapshot(e, schema);
  sqlite3_stmt *rows = query_prepare(t,
                                     "SELECT type, name, tbl_name, sql FROM \"%w\".sqlite_master "
                                     "WHERE sql NOT NULL ORDER BY rowid",
                                     schema);
  while (query_step(t, rows)) {
    const char *name = pattern ? (const char *)sqlite3_column_text(rows, 1) : NULL;
    if (name && sqlite3_strlike(pattern, name, 0)) continue;
    object o = {.name = query_column(t, rows, 1),
                .table = query_column(t, rows, 2),
                .sql = query_column(t, rows, 3)};
    o.kind = kind_of(query_column(t, rows, 0), o.sql);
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
    if (o->kind <= OBJECT_VIEW && !sqlite3_stricmp(o->name, name)) return o;
  return NULL;
}

bool catalog_select(catalog *c, const char *name, bool is_pattern, const char *clause) {
  const object *named = catalog_find(c, name);
  bool found = false;
  FOR_EACH_OBJECT (o, c) {
    if (named ? o != named
              : !is_pattern || o->kind > OBJECT_VIEW || sqlite3_strlike(name, o->name, 0))
      continue;
    found = o->is_selected = true;
    o->clause = clause && *clause ? clause : NULL;
  }
  if (found || (is_pattern && strchr(name, '%'))) return true;
  return fail(&c->task->failure, FAIL_NO_SUCH_TABLE, "no such table: %s.%s", c->schema, name);
}

bool catalog_select_all(catalog *c) {
  FOR_EACH_OBJECT (o, c) o->is_selected = o->kind <= OBJECT_VIEW;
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

bool object_is_internal(const object *o) { return !sqlite3_strnicmp(o->name, "sqlite_", 7); }

bool object_has_keyword(const object *o, const char *keyword) {
  return o->kind == OBJECT_TABLE && token_find(o->sql, keyword).kind != TOKEN_END;
}
