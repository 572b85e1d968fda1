// The order of a script for a host: tables, indexes, rows with parents first, views and triggers.
// D1 checks foreign keys as rows arrive. That needs the parents' unique indexes, and where a child
// has to come before its parent, the child's indexes spare a scan for each row.
#include "hosted.h"

#include "../../sql/virtual_definition.h"
#include "../pragma_columns.h"
#include "d1_checks.h"
#include "dump.h"
#include "dump_rows.h"
#include "host_definition.h"
#include "host_writer.h"

static bool has_prefix(const char *name, const char *prefix) {
  return !sqlite3_strnicmp(name, prefix, (int)strlen(prefix));
}

static bool is_reserved(const dump *d, const char *name) {
  if (d->host == HOST_D1) return has_prefix(name, "_cf_");
  return !sqlite3_stricmp(name, "libsql_wasm_func_table");
}

static virtual_table describe(dump *d, const object *table) {
  return virtual_table_describe(&d->task->memory, table->sql);
}

static void leave_out(dump *d, object *o, const char *reason) {
  task_warn(d->task, "NOT_TRANSLATED", 0, "%s is left out, because %s %s", o->name,
            host_title(d->host), reason);
  o->is_selected = false;
}

static void select_virtual_table(dump *d, object *table) {
  virtual_table described = describe(d, table);
  bool has_own_rows = described.storage == STORAGE_TEXT || described.storage == STORAGE_RTREE;
  if (table->clause && !has_own_rows)
    fail(&d->task->failure, FAIL_UNSUPPORTED, "the virtual table %s can only be dumped whole",
         table->name);
  if (d->host == HOST_D1) {
    if (!described.is_fts5 && sqlite3_stricmp(described.module, "fts5vocab"))
      leave_out(d, table, "has no virtual tables but those of FTS5");
    else if (described.storage == STORAGE_INDEX && d->has_data)
      task_warn(d->task, "NOT_TRANSLATED", 0,
                "%s arrives empty, because it keeps no text and D1 takes no finished index",
                table->name);
  } else if (described.storage == STORAGE_UNKNOWN && sqlite3_stricmp(described.module, "fts5vocab"))
    task_warn(d->task, "HOST_MAY_REFUSE", 0, "%s needs the module %s, which Turso may not have",
              table->name, described.module);
}

// Whether a virtual table travels as its shadow tables, which is the last resort.
static bool copies_shadows(dump *d, const object *table) {
  virtual_storage storage = describe(d, table).storage;
  bool has_no_other_way = storage == STORAGE_INDEX || storage == STORAGE_UNKNOWN;
  return d->host == HOST_TURSO && d->has_data && table->has_shadows && has_no_other_way;
}

// Narrows the selection to what the host takes, and adds the indexes and triggers.
static void settle_selection(dump *d) {
  catalog *c = &d->catalog;
  FOR_EACH_OBJECT (o, c) {
    if (!o->is_selected) continue;
    if (is_reserved(d, o->name)) leave_out(d, o, "reserves that name");
    else if (o->kind == OBJECT_VIRTUAL) select_virtual_table(d, o);
    else if (has_prefix(o->name, "sqlite_stat")) {
      o->is_selected = false;
      if (d->has_data && !sqlite3_stricmp(o->name, "sqlite_stat1"))
        task_warn(d->task, "STATISTICS_DROPPED", 0,
                  "sqlite_stat1 is left out; the host gathers statistics of its own");
    }
  }
  FOR_EACH_OBJECT (o, c) {
    if (o->owner) o->is_selected = o->owner->is_selected && copies_shadows(d, o->owner);
    if (object_is_table_or_view(o)) continue;
    const object *subject = catalog_find(c, o->table);
    o->is_selected = subject && subject->is_selected;
    if (o->is_selected && is_reserved(d, o->name)) leave_out(d, o, "reserves that name");
  }
}

static bool is_plain_table(const object *o) {
  return o->is_selected && o->kind == OBJECT_TABLE && !object_is_internal(o);
}

// A parent of the table that is selected and not yet seen, or NULL.
static object *next_parent(dump *d, const object *table) {
  task *t = d->task;
  object *found = NULL;
  sqlite3_stmt *keys =
      query_prepare(t, "PRAGMA \"%w\".foreign_key_list(%Q)", d->catalog.schema, table->name);
  while (!found && query_step(t, keys)) {
    object *parent = catalog_find(&d->catalog, query_column(t, keys, FOREIGN_KEY_LIST_PARENT));
    if (parent && is_plain_table(parent) && !parent->is_done) found = parent;
  }
  sqlite3_finalize(keys);
  return found;
}

// Fills `order` with the ordinary tables, each after those that it refers to unless they form a
// cycle. Returns their number. `path` needs as much room.
static size_t order_tables(dump *d, object **order, object **path) {
  size_t count = 0;
  FOR_EACH_OBJECT (o, &d->catalog) {
    if (!is_plain_table(o) || o->is_done) continue;
    size_t depth = 0;
    path[depth++] = o;
    while (depth) {
      object *table = path[depth - 1];
      table->is_done = true;
      object *parent = next_parent(d, table);
      if (parent) path[depth++] = parent;
      else order[count++] = path[--depth];
    }
  }
  return count;
}

// Children go first, since with foreign keys on a DROP deletes the rows one by one.
static void add_drops(dump *d, object **order, size_t count) {
  if (d->host == HOST_D1) d1_check_drops(d);
  // A key's action must not fire a trigger of a table that is dropped later.
  FOR_EACH_OBJECT (o, &d->catalog)
    if (o->is_selected && o->kind == OBJECT_TRIGGER)
      dump_statement(d, "DROP TRIGGER IF EXISTS \"%w\";\n", o->name);
  dump_drop_each(d, OBJECT_VIEW, "VIEW");
  dump_drop_each(d, OBJECT_VIRTUAL, "TABLE");
  while (count) dump_statement(d, "DROP TABLE IF EXISTS \"%w\";\n", order[--count]->name);
}

static void add_definitions(dump *d, object_kind kind, bool may_run_on) {
  FOR_EACH_OBJECT (o, &d->catalog) {
    if (!o->is_selected || o->kind != kind || object_is_internal(o)) continue;
    if (kind == OBJECT_VIRTUAL && copies_shadows(d, o)) dump_virtual_table(d, o);
    else host_add_definition(d, o, may_run_on);
  }
}

// Adds any table's rows. Returns whether they may need PIECES_TABLE.
static bool add_rows(dump *d, const object *table) {
  task *t = d->task;
  if (table->kind == OBJECT_TABLE) dump_table_rows(d, table);
  else {
    virtual_table described = describe(d, table);
    if (described.storage != STORAGE_TEXT && described.storage != STORAGE_RTREE) return false;
    const char *columns = virtual_table_columns(t, &described, d->catalog.schema, table->name);
    dump_query(d, table, columns, true, table->clause);
  }
  if (d->host != HOST_D1 || !task_ok(t)) return false;
  const buffer *sections = &d->exporter->sections;
  const section *added = buffer_items(sections, section) + buffer_count(sections, section) - 1;
  return d1_check_rows(d, table, added);
}

// Adds the settings of full-text tables, and all rows.
static void add_contents(dump *d, object **order, size_t count) {
  exporter *e = d->exporter;
  size_t before_rows = buffer_count(&e->sections, section);
  exporter_add(e, (section){0});
  bool needs_pieces = false;
  for (size_t i = 0; d->has_data && i < count; i++) needs_pieces |= add_rows(d, order[i]);
  FOR_EACH_OBJECT (o, &d->catalog) {
    if (!o->is_selected || o->kind != OBJECT_VIRTUAL || copies_shadows(d, o)) continue;
    if (d->has_schema && describe(d, o).is_fts5) dump_fts5_settings(d, o);
    if (d->has_data) needs_pieces |= add_rows(d, o);
  }
  const object *sequence = catalog_find(&d->catalog, "sqlite_sequence");
  if (sequence && d->has_data) dump_counters(d, sequence);
  if (!needs_pieces || !task_ok(d->task)) return;
  if (catalog_find(&d->catalog, PIECES_TABLE))
    fail(&d->task->failure, FAIL_UNSUPPORTED,
         "the script needs the name " PIECES_TABLE " for long values; rename that table");
  buffer_items(&e->sections, section)[before_rows].text =
      "CREATE TABLE " PIECES_TABLE "(id INTEGER PRIMARY KEY, v);\n";
  dump_statement(d, "DROP TABLE " PIECES_TABLE ";\n");
}

// Comes after the views, since the text may be read from one.
static void rebuild_indexes(dump *d) {
  FOR_EACH_OBJECT (o, &d->catalog) {
    if (!o->is_selected || o->kind != OBJECT_VIRTUAL) continue;
    if (describe(d, o).storage != STORAGE_EXTERNAL) continue;
    dump_statement(d, "INSERT INTO \"%w\"(\"%w\") VALUES('rebuild');\n", o->name, o->name);
    task_warn(d->task, "INDEX_REBUILT", 0, "%s is rebuilt from all the rows of its content table",
              o->name);
  }
}

static bool triggers_fit_one_statement(const dump *d) {
  size_t bytes = 0;
  FOR_EACH_OBJECT (o, &d->catalog)
    if (o->is_selected && o->kind == OBJECT_TRIGGER) bytes += strlen(o->sql) + sizeof "*/;";
  return bytes < D1_STATEMENT_BYTES;
}

static void warn_of_header(dump *d) {
  static const char *const fields[] = {"user_version", "application_id"};
  task *t = d->task;
  for (size_t i = 0; d->is_whole && d->has_schema && i < COUNT_OF(fields); i++) {
    int64_t setting = query_integer(t, "PRAGMA \"%w\".%s", d->catalog.schema, fields[i]);
    if (setting)
      task_warn(t, "NOT_TRANSLATED", 0, "%s = %lld is left out, because %s lets no script set it",
                fields[i], (long long)setting, host_title(d->host));
  }
  const char *encoding = query_text(t, "PRAGMA encoding");
  if (encoding && strcmp(encoding, "UTF-8"))
    task_warn(t, "NOT_TRANSLATED", 0, "the encoding %s is left out; the text arrives as UTF-8",
              encoding);
}

void dump_hosted(dump *d) {
  catalog *c = &d->catalog;
  d->exporter->writer = d->host == HOST_D1 ? &d1_writer : &turso_writer;
  settle_selection(d);
  warn_of_header(d);
  size_t room = (size_t)(c->end - c->objects) + 1;
  object **order = arena_alloc(&d->task->memory, 2 * room * sizeof *order);
  if (!order) return;
  size_t count = order_tables(d, order, order + room);
  FOR_EACH_OBJECT (o, c)
    if (d->host == HOST_D1 && o->is_selected && object_is_table(o)) d1_check_table(d, o);

  if (d->drop_existing) add_drops(d, order, count);
  if (d->has_schema) {
    add_definitions(d, OBJECT_TABLE, false);
    add_definitions(d, OBJECT_VIRTUAL, false);
    if (d->host == HOST_D1) add_definitions(d, OBJECT_INDEX, false);
  }
  add_contents(d, order, count);
  if (d->has_schema && d->host != HOST_D1) add_definitions(d, OBJECT_INDEX, false);
  if (d->has_schema) add_definitions(d, OBJECT_VIEW, false);
  if (d->has_data) rebuild_indexes(d);
  if (d->has_schema) add_definitions(d, OBJECT_TRIGGER, triggers_fit_one_statement(d));
}
