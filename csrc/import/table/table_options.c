#include "table_options.h"

// Each in the order of its enum.
static const char *const type_choices[] = {"infer", "text", NULL};
static const char *const conflict_choices[] = {"fail", "ignore", "replace", "update", NULL};
static const char *const exists_choices[] = {"append", "truncate", "recreate", "fail", NULL};
static const char *const extra_choices[] = {"fail", "ignore", "add", NULL};
static const char *const date_choices[] = {"", "keep", "auto", "dmy", "mdy", NULL};

static const option_field fields[] = {
    OPTION(table_options, table, "table"),
    OPTION(table_options, schema, "schema"),
    OPTION_CHOICE(table_options, on_conflict, "onConflict", conflict_choices),
    OPTION_CHOICE(table_options, if_exists, "ifExists", exists_choices),
    OPTION(table_options, skips, "skips"),
    OPTION(table_options, chosen, "chosenColumn"),
    OPTION(table_options, old_names, "oldName"),
    OPTION(table_options, new_names, "newName"),
    OPTION_CHOICE(table_options, extra_columns, "extraColumns", extra_choices),
    OPTION(table_options, decimal_mark, "decimal"),
    OPTION(table_options, thousands, "thousands"),
    OPTION(table_options, currency, "currency"),
    OPTION(table_options, null_texts, "nullText"),
    OPTION_CHOICE(table_options, dates, "dates", date_choices),
    OPTION_CHOICE(table_options, types, "types", type_choices),
    OPTION(table_options, typed_columns, "typedColumn"),
    OPTION(table_options, column_types, "type"),
    OPTION(table_options, key_columns, "key"),
    OPTIONS_END,
};

// Where a dot or a comma separates the thousands, the other one is the decimal mark.
static bool settle_marks(table_options *o, task *t) {
  char separator = o->thousands ? *o->thousands : 0;
  if (separator && separator == o->decimal_mark)
    return fail(&t->failure, FAIL_INVALID_ARGUMENT,
                "the options thousands and decimal must differ");
  if (separator == '.') o->decimal_mark = ',';
  if (separator == ',') o->decimal_mark = '.';
  return true;
}

bool table_options_convert_dates(const table_options *o) {
  return o->dates >= DATES_AUTO && o->types != TYPES_ALL_TEXT;
}

bool table_options_read(table_options *o, task *t, const options *given) {
  *o = (table_options){0};
  if (!options_read(t, given, fields, o) || !settle_marks(o, t)) return false;
  return o->table || fail(&t->failure, FAIL_INVALID_ARGUMENT, "the job has no table");
}
