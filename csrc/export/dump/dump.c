// The order of a dump: tables with their rows, then indexes, views and triggers, so that it loads
// quickly and fires nothing.
#include "dump.h"

#include <assert.h>

#include "../../sql/token.h"
#include "../pragma_columns.h"
#include "../relations.h"
#include "../writers.h"
#include "dump_needs.h"
#include "dump_rows.h"

bool dump_begin(dump *d, exporter *e, const char *schema) {
  d->exporter = e;
  d->task = e->task;
  d->needs.task = e->task;
  e->writer = &sql_writer;
  exporter_add(e, (section){0}); // The opening lines, which depend on the rest.
  return catalog_load(&d->catalog, e, schema, NULL);
}

static bool is_named(const object *o, const char *name) { return !sqlite3_stricmp(o->name, name); }

static bool has_counter(const object *o) {
  return o->is_selected && object_has_keyword(o, "AUTOINCREMENT");
}

// Whether inserting the rows would not leave the counter where it is.
static bool counter_differs(dump *d, const object *o) {
  const char *schema = d->catalog.schema;
  return o->clause ||
         query_integer(d->task,
                       "SELECT (SELECT seq FROM \"%w\".sqlite_sequence WHERE name = %Q) IS NOT "
                       "(SELECT max(_rowid_) FROM \"%w\".\"%w\")",
                       schema, o->name, schema, o->name);
}

void dump_counters(dump *d, const object *sequence) {
  buffer list = {0};
  bool has_any = false;
  FOR_EACH_OBJECT (o, &d->catalog) {
    if (!has_counter(o)) continue;
    has_any = true;
    if (!d->original || sequence->is_selected || counter_differs(d, o))
      buffer_format(&list, "%s%Q", list.size ? "," : "", o->name);
  }
  const char *names = arena_take(&d->task->memory, &list);
  bool is_asked_for = sequence->is_selected && !d->is_whole;
  if (!has_any && !is_asked_for) return; // A restore would have no such table.
  const char *condition = arena_format(&d->task->memory, "WHERE name IN (%s)", names);
  bool replaces_all = d->original && sequence->is_selected && (d->has_schema || !has_any);
  if (replaces_all) dump_statement(d, "DELETE FROM sqlite_sequence;\n");
  else if (*names) dump_statement(d, "DELETE FROM sqlite_sequence %s;\n", condition);
  else return;
  dump_query(d, sequence, "\"name\",\"seq\"", !d->has_schema,
             sequence->is_selected ? sequence->clause : condition);
}

static void dump_statistics(dump *d, const object *table) {
  if (!d->has_data || (!d->has_schema && !d->original)) return;
  if (d->has_schema && is_named(table, "sqlite_stat1"))
    dump_statement(d, "ANALYZE sqlite_master;\n");
  else if (d->has_schema) {
    // Only some builds of SQLite make the other tables themselves.
    dump_statement(d, "PRAGMA writable_schema=ON;\n");
    dump_statement(d, "CREATE TABLE IF NOT EXISTS %s;\n",
                   token_after(token_find(table->sql, "TABLE")).start);
    dump_statement(d, "PRAGMA writable_schema=OFF;\n");
  }
  dump_table_rows(d, table);
}

// A key that only an index makes unique is not usable until that index exists.
static bool has_unique_index(dump *d, const object *table) {
  FOR_EACH_OBJECT (o, &d->catalog) {
    if (o->kind != OBJECT_INDEX || !is_named(table, o->table)) continue;
    token after_create = token_after(token_at(o->sql));
    if (token_is(after_create, "UNIQUE")) return true;
  }
  return false;
}

// Whether the table's rows might not load with foreign keys on, given what is in the dump so far.
static bool trips_foreign_keys(dump *d, const object *table) {
  if (!d->has_data || !object_has_keyword(table, "REFERENCES")) return false;
  if (!d->original) return true;
  task *t = d->task;
  const char *schema = d->catalog.schema;
  bool trips = false;
  sqlite3_stmt *keys = query_prepare(t, "PRAGMA \"%w\".foreign_key_list(%Q)", schema, table->name);
  while (!trips && query_step(t, keys)) {
    const object *parent =
        catalog_find(&d->catalog, query_column(t, keys, FOREIGN_KEY_LIST_PARENT));
    bool is_loaded = parent && parent->is_done && !parent->clause;
    trips = !is_loaded || has_unique_index(d, parent);
  }
  sqlite3_finalize(keys);
  if (trips || !task_ok(t) || relations_lack_key_collation(t, schema, table->name)) return true;
  trips = query_text(t, "PRAGMA \"%w\".foreign_key_check(%Q)", schema, table->name) != NULL;
  if (t->failure.code != FAIL_SQL) return trips;
  failure_clear(&t->failure); // A key that names no unique column cannot be checked, or enforced.
  return true;
}

static void dump_table(dump *d, object *table) {
  if (!sqlite3_strnicmp(table->name, "sqlite_stat", sizeof "sqlite_stat" - 1))
    dump_statistics(d, table);
  else if (table->kind == OBJECT_VIRTUAL) dump_virtual_table(d, table);
  else if (!object_is_internal(table)) {
    d->suspends_foreign_keys = d->suspends_foreign_keys || trips_foreign_keys(d, table);
    if (d->has_schema) dump_definition(d, table);
    if (d->has_data) dump_table_rows(d, table);
  }
  table->is_done = true;
}

void dump_drop_each(dump *d, object_kind kind, const char *keyword) {
  FOR_EACH_OBJECT (o, &d->catalog)
    if (o->kind == kind && o->is_selected && !object_is_internal(o))
      dump_statement(d, "DROP %s IF EXISTS \"%w\";\n", keyword, o->name);
}

static void dump_drops(dump *d) {
  dump_drop_each(d, OBJECT_VIEW, "VIEW");
  dump_drop_each(d, OBJECT_VIRTUAL, "TABLE"); // These take their shadow tables with them.
  dump_drop_each(d, OBJECT_TABLE, "TABLE");
  d->suspends_foreign_keys = true;
}

// Adds the views, indexes and triggers that belong to the selection.
static void dump_dependents(dump *d) {
  FOR_EACH_OBJECT (o, &d->catalog) {
    if (object_is_table(o) || o->is_done) continue;
    if (!d->is_whole) {
      const object *subject = catalog_find(&d->catalog, o->table);
      if (!subject || !subject->is_selected) continue;
    }
    dump_definition(d, o);
    o->is_done = true;
  }
}

void dump_selected(dump *d) {
  catalog *c = &d->catalog;
  const object *sequence = d->has_data ? catalog_find(c, "sqlite_sequence") : NULL;
  // The counters follow the last table that has one.
  const object *last_counted = sequence;
  FOR_EACH_OBJECT (o, c) {
    if (o->owner && o->owner->is_selected) o->is_selected = dump_copies_shadows(d, o->owner);
    if (d->has_schema && o->is_done) o->is_selected = false;
    if (sequence && o > sequence && has_counter(o)) last_counted = o;
  }
  if (d->drop_existing) dump_drops(d);
  FOR_EACH_OBJECT (o, c) {
    if (o->is_selected && object_is_table(o)) dump_table(d, o);
    if (o == last_counted) dump_counters(d, sequence);
  }
  if (d->has_schema) dump_dependents(d);
  FOR_EACH_OBJECT (o, c) o->is_selected = false;
}

static void dump_header_field(dump *d, const char *pragma) {
  int64_t setting = query_integer(d->task, "PRAGMA \"%w\".%s", d->catalog.schema, pragma);
  // Only a script that replaces may set 0: one that adds to a database must leave its version.
  if (setting || d->drop_existing)
    dump_statement(d, "PRAGMA %s=%lld;\n", pragma, (long long)setting);
}

// D1 runs a file in a transaction of its own. Turso knows a dump by its first two lines.
static bool end_hosted(dump *d) {
  if (d->host == HOST_TURSO) dump_statement(d, "COMMIT;\n");
  if (!task_ok(d->task)) return false;
  buffer_items(&d->exporter->sections, section)->text =
      d->host == HOST_D1 ? "PRAGMA defer_foreign_keys=ON;\n"
                         : "PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\n";
  return true;
}

bool dump_end(dump *d) {
  task *t = d->task;
  exporter *e = d->exporter;
  const char *virtual_tables = arena_take(&t->memory, &d->virtual_tables);
  if (*virtual_tables) {
    dump_statement(d, "PRAGMA writable_schema=ON;\n%s", virtual_tables);
    dump_statement(d, "PRAGMA writable_schema=RESET;\n"); // Also makes them usable at once.
    // Newer shells leave defensive mode for a script that opens as their own dumps do.
    d->suspends_foreign_keys = true;
  }
  if (d->host) return end_hosted(d);
  if (d->has_schema && !d->original) dump_warn_of_needs(d);
  if (d->is_whole && d->has_schema) {
    dump_header_field(d, "user_version");
    dump_header_field(d, "application_id");
  }
  dump_statement(d, "COMMIT;\n");

  const char *encoding = d->has_schema ? query_text(t, "PRAGMA encoding") : NULL;
  bool is_utf16 = encoding && strcmp(encoding, "UTF-8");
  if (!task_ok(t)) return false;
  e->extra_records++; // BEGIN.
  const char *keys_off = "";
  if (d->suspends_foreign_keys) {
    keys_off = "PRAGMA foreign_keys=OFF;\n";
    e->extra_records++;
  }
  const char *set_encoding = "";
  if (is_utf16) {
    set_encoding = arena_format(&t->memory, "PRAGMA encoding=%Q;\n", encoding);
    e->extra_records++;
  }
  section *opening = buffer_items(&e->sections, section);
  assert(opening && !opening->text && !opening->query); // dump_begin left it empty.
  opening->text = arena_format(&t->memory, "%sBEGIN TRANSACTION;\n%s", keys_off, set_encoding);
  return task_ok(t);
}
