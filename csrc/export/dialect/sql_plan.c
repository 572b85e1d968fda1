#include "sql_plan.h"

#include "../dump/dump.h"
#include "../dump/hosted.h"
#include "dialect_plan.h"

static const char *const contents[] = {"all", "schema", "data", NULL};
static const char *const date_units[] = {"keep", "milliseconds", "seconds", "julian", "auto", NULL};

static const option_field fields[] = {
    OPTION(sql_options, dialect, "dialect"),
    OPTION(sql_options, schema, "schema"),
    OPTION_CHOICE(sql_options, content, "content", contents),
    OPTION_CHOICE(sql_options, numeric_dates, "numericDates", date_units),
    OPTION(sql_options, column_names, "columnNames"),
    OPTION(sql_options, drop_existing, "dropExisting"),
    OPTION(sql_options, has_everything, "everything"),
    OPTION(sql_options, tables, "table"),
    OPTION(sql_options, conditions, "where"),
    OPTIONS_END,
};

static void plan_dump(exporter *e, const sql_options *o, host target) {
  dump d = {.has_schema = o->content != CONTENT_DATA,
            .has_data = o->content != CONTENT_SCHEMA,
            .column_names = o->column_names,
            .drop_existing = o->drop_existing,
            .host = target};
  if (dump_begin(&d, e, o->schema)) {
    d.is_whole = catalog_select_options(&d.catalog, o);
    if (target) dump_hosted(&d);
    else dump_selected(&d);
  }
  dump_end(&d);
}

void sql_plan(exporter *e, const options *given) {
  sql_options o = {.dialect = "sqlite", .schema = "main"};
  if (!options_read(e->task, given, fields, &o)) return;
  if (!strcmp(o.dialect, "sqlite")) plan_dump(e, &o, HOST_NONE);
  else if (!strcmp(o.dialect, "d1")) plan_dump(e, &o, HOST_D1);
  else if (!strcmp(o.dialect, "turso")) plan_dump(e, &o, HOST_TURSO);
  else dialect_plan(e, &o);
}
