#include "original.h"

#include "../../sql/token.h"
#include "../dump/dump.h"
#include "../writers.h"

#define PUT_CHUNK_BYTES 65536

static const char *item_at(text_list list, int i) { return i < list.count ? list.items[i] : NULL; }

static exporter new_exporter(task *t, const writer *w) {
  return (exporter){.task = t, .writer = w, .formatter.style.original = true};
}

// Returns the number of rows and other records.
static int64_t write_file(exporter *e, const char *path, bool append) {
  task *t = e->task;
  e->writes_output = true;
  if (!path) fail(&t->failure, FAIL_INVALID_ARGUMENT, "the file name is NULL");
  if (task_ok(t) && output_open(&e->output, t, path, append)) exporter_step(e, 0, 0);
  exporter_close(e);
  bool is_done = task_ok(t) && output_commit(&e->output, t);
  exporter_free(e);
  return is_done ? t->rows + e->extra_records : -1;
}

int64_t original_export_sql(task *t, const char *path, int mode, text_list tables) {
  exporter e = new_exporter(t, &sql_writer);
  style *s = &e.formatter.style;
  s->blobs = (blob_style)MODE_BLOB_STYLE(mode);
  // These two are not for SQLite's shell.
  s->raw_line_ends = s->blobs == BLOB_ORACLE || s->blobs == BLOB_SQL_SERVER;
  dump d = {.has_schema = !(mode & MODE_DATA_ONLY), .has_data = true, .original = true};
  if (dump_begin(&d, &e, "main") && !tables.count) {
    d.is_whole = catalog_select_all(&d.catalog);
    dump_selected(&d);
  }
  int stride = mode & MODE_CLAUSES ? 2 : 1;
  for (int i = 0; i < tables.count && task_ok(t); i += stride) {
    const char *name = tables.items[i];
    const char *clause = mode & MODE_CLAUSES ? item_at(tables, i + 1) : NULL;
    if (!name || !catalog_select(&d.catalog, name, true, clause)) continue;
    d.is_whole |= !strcmp(name, "%") && !catalog_find(&d.catalog, name);
    dump_selected(&d);
  }
  dump_end(&d);
  return write_file(&e, path, false);
}

// The original names a schema by its schema table: sqlite_temp_master, att.sqlite_master.
static const char *schema_of(task *t, const char *schema_table) {
  if (!schema_table || !*schema_table) return "main";
  token rest = token_at(schema_table);
  token schema;
  token name = token_qualified_name(&rest, &schema);
  bool is_temp = token_names(name, "SQLITE_TEMP_MASTER") || token_names(name, "SQLITE_TEMP_SCHEMA");
  bool is_plain = token_names(name, "SQLITE_MASTER") || token_names(name, "SQLITE_SCHEMA");
  if (rest.kind != TOKEN_END || !(is_temp || is_plain))
    fail(&t->failure, FAIL_NO_SUCH_TABLE, "no such schema table: %s", schema_table);
  if (schema.kind != TOKEN_END) return token_text(&t->memory, schema);
  return is_temp ? "temp" : "main";
}

static void add_tables(exporter *e, const char *pattern, const char *schema_table, section each) {
  catalog c;
  if (!pattern) return;
  if (!catalog_load(&c, e, schema_of(e->task, schema_table), pattern)) return;
  if (!catalog_select(&c, pattern, true, NULL)) return;
  FOR_EACH_OBJECT (o, &c) {
    if (!o->is_selected) continue;
    each.query = arena_format(&e->task->memory, "SELECT * FROM \"%w\".\"%w\"", c.schema, o->name);
    exporter_add(e, each);
  }
}

int64_t original_export_csv(task *t, const char *path, bool header, text_list groups) {
  exporter e = new_exporter(t, &csv_writer);
  e.header = header;
  e.delimiter = ',';
  enum { PREFIX, TABLE, SCHEMA, GROUP_SIZE };
  for (int i = 0; i + GROUP_SIZE <= groups.count; i += GROUP_SIZE) {
    const char **group = groups.items + i;
    add_tables(&e, group[TABLE], group[SCHEMA], (section){.label = group[PREFIX]});
  }
  return write_file(&e, path, false);
}

static const char *optional_element(exporter *e, const char *name) {
  return name && *name ? xml_element_name(e, name) : NULL;
}

int64_t original_export_xml(task *t, const char *path, bool append, int indent, text_list groups) {
  exporter e = new_exporter(t, &xml_writer);
  if (indent < 0) indent = 0;
  enum { ROOT, ITEM, TABLE, SCHEMA, GROUP_SIZE }; // The last group may lack its schema.
  for (int i = 0; i + TABLE < groups.count; i += GROUP_SIZE) {
    const char *root = optional_element(&e, groups.items[i + ROOT]);
    section each = {.label = optional_element(&e, groups.items[i + ITEM])};
    each.item_indent = original_indent(original_indent(indent) + (root != NULL));
    each.column_indent = original_indent(each.item_indent + 1);
    if (root) exporter_add_text(&e, "%*s<%s>\n", indent, "", root);
    add_tables(&e, groups.items[i + TABLE], item_at(groups, i + SCHEMA), each);
    if (root) exporter_add_text(&e, "%*s</%s>\n", indent, "", root);
  }
  return write_file(&e, path, append);
}

static bool write_through(exporter *e, void (*put)(int, void *), void *argument) {
  buffer chunk = {0};
  for (bool has_more = true; has_more;) {
    has_more = exporter_step(e, PUT_CHUNK_BYTES, 0);
    exporter_take(e, &chunk);
    for (size_t i = 0; i < chunk.size; i++) put(chunk.data[i], argument);
  }
  buffer_free(&chunk);
  exporter_close(e);
  exporter_free(e);
  return task_ok(e->task);
}

int64_t original_export_json(task *t, const char *path, const char *sql, void (*put)(int, void *),
                             void *argument) {
  if (!sql) {
    fail(&t->failure, FAIL_INVALID_ARGUMENT, "the SQL is NULL");
    return -1;
  }
  exporter e = new_exporter(t, &json_results_writer);
  e.allows_writes = true;
  e.reports_errors = true;
  plan_json_results(&e, sql);
  bool is_done = put ? write_through(&e, put, argument) : write_file(&e, path, false) >= 0;
  return is_done ? e.reported_code : -1;
}
