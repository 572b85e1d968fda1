// The order of a dump: tables with their rows, then indexes, views and triggers, so that it loads
// quickly and fires nothing.
#include "dump.h"

#include "../../sql/token.h"
#include "../writers.h"

bool dump_begin(dump *d, exporter *e, const char *schema) {
  d->exporter = e;
  d->task = e->task;
  e->writer = &sql_writer;
  exporter_add(e, (section){0}); // The opening lines, which depend on the rest.
  return catalog_load(&d->catalog, e, schema, NULL);
}

void dump_definition(dump *d, const object *o) {
  dump_statement(d, "%s%s;\n", o->sql, token_comment_closer(o->sql));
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

static void dump_counters(dump *d, const object *sequence) {
  buffer list = {0};
  bool has_any = false;
  FOR_EACH_OBJECT (o, &d->catalog) {
    if (!has_counter(o)) continue;
    has_any = true;
    if (!d->original || sequence->is_selected || counter_differs(d, o))
      buffer_format(&list, "%s%Q", list.size ? "," : "", o->name);
  }
  const char *names = arena_take(&d->task->memory, &list);
  if (!has_any && (d->is_whole || !sequence->is_selected))
    return; // A restore would have no such table.
  const char *condition = arena_format(&d->task->memory, "WHERE name IN (%s)", names);
  if (d->original && sequence->is_selected && (d->has_schema || !has_any))
    dump_statement(d, "DELETE FROM sqlite_sequence;\n");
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

// Whether the table's rows might not load with foreign keys on, given what is in the dump so far.
static bool trips_foreign_keys(dump *d, const object *table) {
  if (!d->has_data || !object_has_keyword(table, "REFERENCES")) return false;
  if (!d->original) return true;
  task *t = d->task;
  const char *schema = d->catalog.schema;
  bool trips = false;
  sqlite3_stmt *keys = query_prepare(t, "PRAGMA \"%w\".foreign_key_list(%Q)", schema, table->name);
  while (!trips && query_step(t, keys)) {
    const object *parent = catalog_find(&d->catalog, query_column(t, keys, 2));
    trips = !parent || !parent->is_done || parent->clause;
    // A key that only an index makes unique is not usable until that index exists.
    FOR_EACH_OBJECT (o, &d->catalog)
      trips = trips || (o->kind == OBJECT_INDEX && is_named(parent, o->table) &&
                        token_is(token_after(token_at(o->sql)), "UNIQUE"));
  }
  sqlite3_finalize(keys);
  if (trips || !task_ok(t)) return true;
  trips = query_text(t, "PRAGMA \"%w\".foreign_key_check(%Q)", schema, table->name) != NULL;
  if (t->failure.code != FAIL_SQL) return trips;
  failure_clear(&t->failure); // A key that names no unique column cannot be checked, or enforced.
  return true;
}

static void dump_table(dump *d, object *table) {
  if (!sqlite3_strnicmp(table->name, "sqlite_stat", 11)) dump_statistics(d, table);
  else if (table->kind == OBJECT_VIRTUAL) dump_virtual_table(d, table);
  else if (!object_is_internal(table)) {
    d->suspends_foreign_keys = d->suspends_foreign_keys || trips_foreign_keys(d, table);
    if (d->has_schema) dump_definition(d, table);
    if (d->has_data) dump_table_rows(d, table);
  }
  table->is_done = true;
}

static void dump_drops(dump *d) {
  // A virtual table takes its shadow tables with it.
  for (int kind = OBJECT_VIEW; kind >= OBJECT_TABLE; kind--)
    FOR_EACH_OBJECT (o, &d->catalog)
      if ((int)o->kind == kind && o->is_selected && !object_is_internal(o))
        dump_statement(d, "DROP %s IF EXISTS \"%w\";\n", kind == OBJECT_VIEW ? "VIEW" : "TABLE",
                       o->name);
  d->suspends_foreign_keys = true;
}

void dump_selected(dump *d) {
  catalog *c = &d->catalog;
  const object *sequence = d->has_data ? catalog_find(c, "sqlite_sequence") : NULL,
               *last_counted = sequence;
  FOR_EACH_OBJECT (o, c) {
    if (o->owner && o->owner->is_selected) o->is_selected = dump_copies_shadows(d, o->owner);
    if (d->has_schema && o->is_done) o->is_selected = false;
    if (sequence && o > sequence && has_counter(o)) last_counted = o;
  }
  if (d->drop_existing) dump_drops(d);
  FOR_EACH_OBJECT (o, c) {
    if (o->is_selected && o->kind <= OBJECT_VIRTUAL) dump_table(d, o);
    if (o == last_counted) dump_counters(d, sequence);
  }
  FOR_EACH_OBJECT (o, c) {
    if (!d->has_schema || o->kind < OBJECT_VIEW) continue;
    const object *subject = d->is_whole ? NULL : catalog_find(c, o->table);
    if (!d->is_whole && !(subject && subject->is_selected)) continue;
    if (!o->is_done) dump_definition(d, o);
    o->is_done = true;
  }
  FOR_EACH_OBJECT (o, c) o->is_selected = false;
}

static void dump_header_field(dump *d, const char *pragma) {
  int64_t setting = query_integer(d->task, "PRAGMA \"%w\".%s", d->catalog.schema, pragma);
  if (setting) dump_statement(d, "PRAGMA %s=%lld;\n", pragma, (long long)setting);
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
  if (d->is_whole && d->has_schema) {
    dump_header_field(d, "user_version");
    dump_header_field(d, "application_id");
  }
  dump_statement(d, "COMMIT;\n");

  const char *encoding = d->has_schema ? query_text(t, "PRAGMA encoding") : NULL;
  bool is_utf16 = encoding && strcmp(encoding, "UTF-8");
  if (!task_ok(t)) return false;
  e->extra_records += 1 + d->suspends_foreign_keys + is_utf16;
  buffer_items(&e->sections, section)->text =
      arena_format(&t->memory, "%sBEGIN TRANSACTION;\n%s",
                   d->suspends_foreign_keys ? "PRAGMA foreign_keys=OFF;\n" : "",
                   is_utf16 ? arena_format(&t->memory, "PRAGMA encoding=%Q;\n", encoding) : "");
  return task_ok(t);
}
