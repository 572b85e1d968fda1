#include "dump_rows.h"

#include "../../sql/virtual_definition.h"
#include "../shape.h"

static void add_rows(dump *d, const object *o, bool replaces, const char *listed,
                     const char *query) {
  arena *memory = &d->task->memory;
  const char *list = listed ? arena_format(memory, " (%s)", listed) : "";
  const char *start = arena_format(memory, "INSERT%s INTO \"%w\"%s VALUES(",
                                   replaces ? " OR REPLACE" : "", o->name, list);
  exporter_add(d->exporter, (section){.query = query,
                                      .label = start,
                                      .is_bookkeeping = !d->original && object_is_internal(o)});
}

void dump_query(dump *d, const object *o, const char *columns, bool names_columns,
                const char *clause) {
  // A new virtual table already has rows in its shadow tables, and triggers may have filled it.
  bool replaces = !d->has_schema && (d->original || o->owner || o->kind == OBJECT_VIRTUAL);
  add_rows(d, o, replaces, names_columns ? columns : NULL,
           arena_format(&d->task->memory, "SELECT %s FROM \"%w\".\"%w\" %s", columns,
                        d->catalog.schema, o->name, clause ? clause : ""));
}

// Looks among the options, which follow the last closing parenthesis.
static bool is_without_rowid(const object *table) {
  bool found = false;
  for (token t = token_at(table->sql); t.kind != TOKEN_END; t = token_after(t)) {
    if (token_is(t, ")")) found = false;
    else if (token_is(t, "WITHOUT")) found = true;
  }
  return found;
}

static bool has_rowid_gaps(dump *d, const object *table, const char *rowid) {
  const char *from =
      arena_format(&d->task->memory, "FROM \"%w\".\"%w\"", d->catalog.schema, table->name);
  // Separate subqueries, because SQLite answers each alone without reading the rows. It would
  // count in an index even if it lacks its collation.
  return query_integer(
      d->task,
      "SELECT (SELECT min(%s) %s) <> 1 OR (SELECT max(%s) %s) <> (SELECT count(*) %s NOT INDEXED)",
      rowid, from, rowid, from, from);
}

static bool needs_rowids(dump *d, const object *table, const shape *s) {
  // With OR REPLACE, a rowid would overwrite whichever row has it in the other database.
  bool replaces = d->original && !d->has_schema;
  if (replaces || object_is_internal(table)) return false;
  bool key_is_rowid =
      s->key_columns == 1 && !query_has_key_index(d->task, d->catalog.schema, table->name);
  return !key_is_rowid;
}

void dump_table_rows(dump *d, const object *table) {
  task *t = d->task;
  shape s = shape_read(t, d->catalog.schema, table);
  bool names_columns = d->column_names || !d->has_schema;
  const char *clause = table->clause;
  if (!clause && !is_without_rowid(table)) {
    clause = s.rowid ? arena_format(&t->memory, "ORDER BY %s", s.rowid) : "NOT INDEXED";
    bool keeps_rowids = needs_rowids(d, table, &s);
    if (keeps_rowids && !s.rowid)
      task_warn(t, "ROWIDS_LOST", 0,
                "the rowids of %s cannot be read, because columns have all three of their names",
                table->name);
    else if (keeps_rowids && has_rowid_gaps(d, table, s.rowid)) {
      s.columns = arena_format(&t->memory, "%s,%s", s.rowid, s.columns);
      names_columns = true;
    }
  }
  dump_query(d, table, s.columns, names_columns, clause);
}

// A whole virtual table travels as its shadow tables, which is exact and needs no module. Into an
// existing table, or with a condition, the rows go through the table itself where they can.
bool dump_copies_shadows(dump *d, const object *table) {
  virtual_storage storage = virtual_table_describe(&d->task->memory, table->sql).storage;
  if (!d->has_data || table->clause) return false;
  return d->has_schema || storage == STORAGE_UNKNOWN || storage == STORAGE_INDEX ||
         storage == STORAGE_EXTERNAL;
}

void dump_fts5_settings(dump *d, const object *table) {
  arena *memory = &d->task->memory;
  add_rows(d, table, false, arena_format(memory, "\"%w\",rank", table->name),
           arena_format(memory, "SELECT k, v FROM \"%w\".\"%w_config\" WHERE k <> 'version'",
                        d->catalog.schema, table->name));
}

void dump_virtual_table(dump *d, const object *table) {
  task *t = d->task;
  const char *schema = d->catalog.schema;
  const char *name = table->name;
  virtual_table described = virtual_table_describe(&t->memory, table->sql);
  bool has_own_rows = described.storage == STORAGE_TEXT || described.storage == STORAGE_RTREE;
  if (table->clause && !has_own_rows)
    fail(&t->failure, FAIL_UNSUPPORTED, "the virtual table %s can only be dumped whole", name);

  if (!table->has_shadows || dump_copies_shadows(d, table)) {
    if (!d->has_schema) return;
    // A second entry of the same name would corrupt the schema.
    buffer_format(
        &d->virtual_tables,
        "INSERT INTO sqlite_master(type,name,tbl_name,rootpage,sql) SELECT 'table',%Q,%Q,0,%Q "
        "WHERE NOT EXISTS (SELECT 1 FROM sqlite_master WHERE type<>'trigger' AND name=%Q COLLATE "
        "NOCASE);\n",
        name, name, table->sql, name);
    d->exporter->extra_records++;
    return;
  }
  if (d->has_schema) dump_definition(d, table);
  if (d->has_schema && described.is_fts5) dump_fts5_settings(d, table);
  if (d->has_data)
    dump_query(d, table, virtual_table_columns(t, &described, schema, name), true, table->clause);
}
