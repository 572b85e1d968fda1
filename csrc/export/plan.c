#include "plan.h"

#include "../base/utf8.h"
#include "dialect/dialect.h"
#include "dump/dump.h"
#include "writers.h"

static const char *rows_query(exporter *e, const options *o) {
  task *t = e->task;
  const char *table = options_text(o, "table", NULL), *schema = options_text(o, "schema", NULL);
  e->parameters = o;
  if (!table) return options_text(o, "query", "");
  // SQL looks in temp first, and we in main. The small schema is the one to search every time.
  if (!schema && query_object_type(t, "temp", table) && query_object_type(t, "main", table))
    schema = "main";
  buffer sql = {0};
  buffer_append_text(&sql, "SELECT * FROM ");
  if (schema) buffer_format(&sql, "\"%w\".", schema);
  buffer_format(&sql, "\"%w\"", table);
  const char *where = options_text(o, "where", NULL);
  if (where) buffer_format(&sql, " WHERE (%s\n)", where);
  return arena_take(&t->memory, &sql);
}

static void plan_dump(exporter *e, const options *o) {
  dump d = {.has_schema = !options_is(o, "content", "data"),
            .has_data = !options_is(o, "content", "schema"),
            .column_names = options_integer(o, "columnNames", false),
            .drop_existing = options_integer(o, "dropExisting", false)};
  if (dump_begin(&d, e, options_text(o, "schema", "main"))) {
    d.is_whole = catalog_select_options(&d.catalog, o);
    dump_selected(&d);
  }
  dump_end(&d);
}

static void plan_sql(exporter *e, const options *o) {
  if (strcmp(options_text(o, "dialect", "sqlite"), "sqlite")) plan_dialect(e, o);
  else plan_dump(e, o);
}

static void plan_csv(exporter *e, const options *o) {
  e->writer = &csv_writer;
  e->header = options_integer(o, "header", true);
  e->delimiter = *options_text(o, "delimiter", ",");
  e->formatter.style.escape_formulas = options_integer(o, "escapeFormulas", true);
  e->formatter.style.null_text = piece_of(&e->task->memory, options_text(o, "nullText", ""));
  exporter_add(e, (section){.text = options_integer(o, "bom", false) ? UTF8_BOM : NULL,
                            .query = rows_query(e, o)});
}

static void plan_json(exporter *e, const options *o) {
  e->writer = options_is(o, "layout", "lines") ? &json_lines_writer : &json_array_writer;
  if (options_is(o, "layout", "results")) plan_json_results(e, rows_query(e, o));
  else exporter_add(e, (section){.query = rows_query(e, o)});
}

static void plan_xml(exporter *e, const options *o) {
  const char *root = xml_element_name(e, options_text(o, "root", "rows"));
  e->writer = &xml_writer;
  int indent = (int)options_integer(o, "indent", 1);
  exporter_add_text(e, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<%s>\n", root);
  exporter_add(e, (section){.query = rows_query(e, o),
                            .label = xml_element_name(e, options_text(o, "item", "row")),
                            .item_indent = indent,
                            .column_indent = 2 * indent});
  exporter_add_text(e, "</%s>\n", root);
}

// For a file whose content is all the caller's.
static void plan_nothing(exporter *e, const options *o) {
  (void)o;
  e->writer = &csv_writer;
}

static const struct {
  const char *format;
  void (*plan)(exporter *e, const options *o);
} formats[] = {{"sql", plan_sql},
               {"csv", plan_csv},
               {"json", plan_json},
               {"xml", plan_xml},
               {"nothing", plan_nothing}};

bool plan_export(exporter *e, const options *o) {
  for (size_t i = 0; i < COUNT_OF(formats); i++) {
    if (!options_is(o, "format", formats[i].format)) continue;
    formats[i].plan(e, o);
    return task_ok(e->task);
  }
  return fail(&e->task->failure, FAIL_INVALID_ARGUMENT, "unknown format");
}
