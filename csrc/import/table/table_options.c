#include "table_options.h"

// Each in the order of its enum.
static const char *const type_choices[] = {"infer", "text", NULL};
static const char *const conflict_choices[] = {"fail", "ignore", "replace", NULL};

static const option_field fields[] = {
    OPTION(table_options, table, "table"),
    OPTION(table_options, schema, "schema"),
    OPTION_CHOICE(table_options, on_conflict, "onConflict", conflict_choices),
    OPTION(table_options, skips, "skips"),
    OPTION(table_options, decimal_mark, "decimal"),
    OPTION_CHOICE(table_options, types, "types", type_choices),
    OPTION(table_options, typed_columns, "typedColumn"),
    OPTION(table_options, column_types, "type"),
    OPTION(table_options, key_columns, "key"),
    OPTIONS_END,
};

bool table_options_read(table_options *o, task *t, const options *given) {
  *o = (table_options){0};
  if (!options_read(t, given, fields, o)) return false;
  return o->table || fail(&t->failure, FAIL_INVALID_ARGUMENT, "the job has no table");
}
