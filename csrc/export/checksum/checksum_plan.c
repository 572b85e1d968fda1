#include "checksum_plan.h"

#include <stdlib.h>

#include "../../sql/virtual_definition.h"
#include "../catalog.h"
#include "../shape.h"
#include "checksum_writer.h"

typedef struct plan {
  exporter *exporter;
  task *task;
  catalog catalog;
  const char *schema;
  bool is_utf16;
} plan;

static void add_part(plan *p, const char *part, const char *query) {
  exporter_add(p->exporter, (section){.text = arena_format(&p->task->memory, "%s\n", part),
                                      .query = query,
                                      .is_bookkeeping = strcmp(part, "content") != 0});
}

static const char *qualified(plan *p, const char *name) {
  return arena_format(&p->task->memory, "\"%w\".\"%w\"", p->schema, name);
}

// Without the comments and white space at its end, which a dump may change.
static const char *trimmed_sql(plan *p, const object *o) {
  const char *end = o->sql;
  for (token t = token_at(o->sql); t.kind != TOKEN_END; t = token_after(t)) end = t.end;
  return arena_copy(&p->task->memory, o->sql, (size_t)(end - o->sql));
}

static int compare_texts(const void *a, const void *b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void add_definitions(plan *p, const char *part, object_kind kind, const object *table) {
  buffer found = {0};
  FOR_EACH_OBJECT (o, &p->catalog) {
    if (o->kind != kind || sqlite3_stricmp(o->table, table->name)) continue;
    const char *sql = trimmed_sql(p, o);
    buffer_push(&found, sql);
  }
  size_t count = buffer_count(&found, const char *);
  const char **texts = buffer_items(&found, const char *);
  if (count) qsort(texts, count, sizeof *texts, compare_texts);
  for (size_t i = 0; i < count; i++)
    add_part(p, part, arena_format(&p->task->memory, "SELECT %Q", texts[i]));
  p->task->memory.failed |= found.failed;
  buffer_free(&found);
}

// An ORDER BY list for the key of a WITHOUT ROWID table: by UTF-8 bytes, whatever the encoding.
static const char *key_order(plan *p, const object *table) {
  task *t = p->task;
  buffer order = {0};
  buffer tie_breakers = {0};
  sqlite3_stmt *key = query_prepare(
      t, "SELECT name FROM pragma_table_info(%Q, %Q) WHERE pk ORDER BY pk", table->name, p->schema);
  while (query_step(t, key)) {
    const char *name = query_column(t, key, 0);
    // RTRIM always compares UTF-8. A NUL at the end keeps the order, and leaves it nothing to trim.
    if (p->is_utf16)
      buffer_format(&order,
                    "CASE typeof(\"%w\") WHEN 'text' THEN \"%w\" || char(0) ELSE \"%w\" END"
                    " COLLATE RTRIM,",
                    name, name, name);
    buffer_format(&tie_breakers, "%s\"%w\" COLLATE BINARY", tie_breakers.size ? "," : "", name);
  }
  sqlite3_finalize(key);
  buffer_append_text(&order, arena_take(&t->memory, &tie_breakers));
  return arena_take(&t->memory, &order);
}

// Rowids that count from 1 say nothing that the order of the rows does not.
static void add_rowids(plan *p, const char *from, const char *rowid) {
  bool has_gaps =
      query_integer(p->task,
                    "SELECT (SELECT min(%s) FROM %s) <> 1"
                    " OR (SELECT max(%s) FROM %s) <> (SELECT count(*) FROM %s NOT INDEXED)",
                    rowid, from, rowid, from, from);
  if (has_gaps)
    add_part(p, "rowids",
             arena_format(&p->task->memory, "SELECT %s FROM %s ORDER BY 1", rowid, from));
}

static void add_rows(plan *p, const object *table) {
  task *t = p->task;
  shape s = shape_read(t, p->schema, table);
  // Of all tables, only one WITHOUT ROWID is also an index.
  bool has_rowid = !query_text(t, "PRAGMA \"%w\".index_info(%Q)", p->schema, table->name);
  const char *order = has_rowid ? s.rowid : key_order(p, table);
  const char *from = qualified(p, table->name);
  add_part(p, "content",
           arena_format(&t->memory, "SELECT %s FROM %s %s %s", s.columns, from,
                        order ? "ORDER BY" : "NOT INDEXED", order ? order : ""));
  bool key_is_rowid = s.key_columns == 1 && !query_has_key_index(t, p->schema, table->name);
  if (has_rowid && s.rowid && !key_is_rowid) add_rowids(p, from, s.rowid);
}

static object *shadow_of(plan *p, const object *table, const char *suffix) {
  return catalog_find(&p->catalog, arena_format(&p->task->memory, "%s_%s", table->name, suffix));
}

// Marks the shadow tables that are judged through their virtual table, since a restore may rebuild
// them with other bytes. It goes by their names, so that the driver's modules make no difference.
static void cover_shadows(plan *p, const object *table) {
  virtual_table described = virtual_table_describe(&p->task->memory, table->sql);
  if (described.storage == STORAGE_INDEX) {
    // Its index is all that it has, so no restore rebuilds that unless it is empty.
    const object *segments = shadow_of(p, table, described.is_fts5 ? "idx" : "segdir");
    if (segments && query_integer(p->task, "SELECT 1 FROM %s", qualified(p, segments->name)))
      return;
  }
  for (const char *const *suffix = virtual_table_shadows(&described); *suffix; suffix++) {
    object *shadow = shadow_of(p, table, *suffix);
    if (shadow) shadow->is_done = true;
  }
}

static void add_virtual_rows(plan *p, const object *table) {
  arena *memory = &p->task->memory;
  virtual_table described = virtual_table_describe(memory, table->sql);
  const object *settings = described.is_fts5 ? shadow_of(p, table, "config") : NULL;
  if (settings)
    add_part(p, "definition",
             arena_format(memory, "SELECT k, v FROM %s WHERE k <> 'version' ORDER BY k",
                          qualified(p, settings->name)));
  // Read there, the text needs no tokenizer.
  const object *text = described.storage == STORAGE_TEXT ? shadow_of(p, table, "content") : NULL;
  if (text) add_rows(p, text);
  if (described.storage == STORAGE_RTREE)
    add_part(p, "content",
             arena_format(memory, "SELECT * FROM %s ORDER BY 1", qualified(p, table->name)));
}

static void add_heading(plan *p, const object *o) {
  const char *type = o->kind == OBJECT_VIRTUAL ? "virtual" : "table";
  buffer name = {0};
  for (const char *c = o->name; *c; c++) buffer_format(&name, "%02x", (uint8_t)*c);
  exporter_add_text(p->exporter, "%s %s\n", o->kind == OBJECT_VIEW ? "view" : type,
                    arena_take(&p->task->memory, &name));
}

static void add_object(plan *p, const object *o) {
  arena *memory = &p->task->memory;
  add_heading(p, o);
  add_part(p, "definition", arena_format(memory, "SELECT %Q", trimmed_sql(p, o)));
  add_definitions(p, "indexes", OBJECT_INDEX, o);
  add_definitions(p, "triggers", OBJECT_TRIGGER, o);
  if (o->kind == OBJECT_TABLE) add_rows(p, o);
  if (o->kind == OBJECT_VIRTUAL) add_virtual_rows(p, o);
  if (object_has_keyword(o, "AUTOINCREMENT"))
    add_part(p, "counter",
             arena_format(memory, "SELECT ifnull(max(seq), 0) FROM %s WHERE name = %Q",
                          qualified(p, "sqlite_sequence"), o->name));
}

static const option_field fields[] = {
    OPTION(plan, schema, "schema"),
    OPTIONS_END,
};

void checksum_plan(exporter *e, const options *given) {
  task *t = e->task;
  plan p = {.exporter = e, .task = t, .schema = "main"};
  e->writer = checksum_writer("");
  if (!options_read(t, given, fields, &p) || !catalog_load(&p.catalog, e, p.schema, NULL)) return;
  const char *encoding = query_text(t, "PRAGMA encoding");
  if (encoding) e->writer = checksum_writer(encoding);
  p.is_utf16 = encoding && strcmp(encoding, "UTF-8");
  exporter_add_text(e, "header %lld %lld\n",
                    (long long)query_integer(t, "PRAGMA \"%w\".user_version", p.schema),
                    (long long)query_integer(t, "PRAGMA \"%w\".application_id", p.schema));
  FOR_EACH_OBJECT (o, &p.catalog)
    if (o->kind == OBJECT_VIRTUAL) cover_shadows(&p, o);
  FOR_EACH_OBJECT (o, &p.catalog)
    if (object_is_table_or_view(o) && !object_is_internal(o) && !o->is_done) add_object(&p, o);
}
