#include "rows_query.h"

#include "../sql/query.h"
#include "relations.h"

typedef struct rows_options {
  const char *query;
  const char *table, *schema, *where;
  parameters parameters;
} rows_options;

static const option_field fields[] = {
    OPTION(rows_options, query, "query"),
    OPTION(rows_options, table, "table"),
    OPTION(rows_options, schema, "schema"),
    OPTION(rows_options, where, "where"),
    OPTION(rows_options, parameters.in_order, "param"),
    OPTION(rows_options, parameters.names, "paramName"),
    OPTION(rows_options, parameters.by_name, "paramValue"),
    OPTIONS_END,
};

const char *rows_query(exporter *e, const options *given) {
  task *t = e->task;
  rows_options o = {.query = ""};
  options_read(t, given, fields, &o);
  e->parameters = o.parameters;
  e->binds_parameters = true;
  if (!o.table) return o.query;
  // SQL looks in temp first, and we in main. The small schema is the one to search every time.
  if (!o.schema && query_object_type(t, "temp", o.table) && query_object_type(t, "main", o.table))
    o.schema = "main";
  buffer sql = {0};
  buffer_append_text(&sql, "SELECT * FROM ");
  if (o.schema) buffer_format(&sql, "\"%w\".", o.schema);
  buffer_format(&sql, "\"%w\"", o.table);
  if (relations_lack_index_collation(t, o.schema ? o.schema : "main", o.table))
    buffer_append_text(&sql, " NOT INDEXED");
  // The line break ends any comment in the condition.
  if (o.where) buffer_format(&sql, " WHERE (%s\n)", o.where);
  return arena_take(&t->memory, &sql);
}
