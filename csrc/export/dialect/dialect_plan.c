#include "dialect_plan.h"

#include "../../base/utf8.h"
#include "../../sql/column_names.h"
#include "defaults.h"
#include "index_names.h"
#include "keys.h"
#include "model_reader.h"
#include "mysql.h"
#include "numeric_dates.h"
#include "oracle.h"
#include "postgres.h"
#include "profile.h"
#include "sqlserver.h"
#include "types.h"

static const dialect *const dialects[] = {&postgres_dialect, &mysql_dialect, &sqlserver_dialect,
                                          &oracle_dialect};

static void refuse_name(transfer *x, const table *t, const char *name, name_role role,
                        const char *fault) {
  static const char *const roles[] = {
      [NAME_TABLE] = "table", [NAME_COLUMN] = "column", [NAME_INDEX] = "index"};
  fail(&x->task->failure, FAIL_UNSUPPORTED,
       "%s cannot take the name of the %s \"%.400s\"%s%.400s: %s", x->dialect->title, roles[role],
       name, role == NAME_TABLE ? "" : " in ", role == NAME_TABLE ? "" : t->name, fault);
}

static void check_name(transfer *x, const table *t, const char *name, name_role role) {
  const char *fault;
  if (!*name) fault = "it is empty";
  else if (!utf8_is_valid(name, strlen(name))) fault = "it is not UTF-8";
  else fault = x->dialect->name_fault(name, role);
  if (fault) refuse_name(x, t, name, role, fault);
}

// SQLite has already kept apart names that differ in the case of ASCII letters alone.
static void check_distinct(transfer *x, const table *t, const char *name, const char *other,
                           name_role role) {
  if (x->dialect->folds_names && strlen(name) == strlen(other) &&
      names_resemble(name, other, strlen(other)))
    refuse_name(x, t, name, role, transfer_format(x, "it collides with \"%s\"", other));
}

static void check_names(transfer *x, const table *t) {
  check_name(x, t, t->name, NAME_TABLE);
  for (const table *other = x->tables; other < t; other++)
    check_distinct(x, t, t->name, other->name, NAME_TABLE);
  FOR_EACH_COLUMN (c, t) {
    check_name(x, t, c->name, NAME_COLUMN);
    for (const column *other = t->columns; other < c; other++)
      check_distinct(x, t, c->name, other->name, NAME_COLUMN);
  }
  for (const key *k = t->keys; x->has_schema && k && k->name; k = k->next) {
    check_name(x, t, k->name, NAME_INDEX);
    for (const key *other = t->keys; other != k; other = other->next)
      check_distinct(x, t, k->name, other->name, NAME_INDEX);
  }
  if (x->has_schema && t->end - t->columns > x->dialect->max_columns)
    fail(&x->task->failure, FAIL_UNSUPPORTED, "%s takes at most %d columns, and %s has %d",
         x->dialect->title, x->dialect->max_columns, t->name, (int)(t->end - t->columns));
}

static void choose_types(transfer *x, table *t) {
  profile_table(x, t);
  FOR_EACH_COLUMN (c, t) {
    numeric_dates_choose(x, t, c);
    if (x->has_schema) default_read(x, t, c);
    type_choose(x, t, c);
  }
}

static void translate_schema(transfer *x) {
  keys_match_types(x);
  FOR_EACH_TABLE (t, x) {
    x->dialect->fit_keys(x, t);
    FOR_EACH_COLUMN (c, t) default_check(x, t, c);
  }
  keys_check(x);
}

void dialect_plan(exporter *e, const sql_options *o) {
  task *work = e->task;
  transfer x = {.exporter = e,
                .task = work,
                .has_schema = o->content != CONTENT_DATA,
                .has_data = o->content != CONTENT_SCHEMA,
                .drop_existing = o->drop_existing,
                .numeric_dates = o->numeric_dates};
  for (size_t i = 0; i < COUNT_OF(dialects); i++)
    if (!strcmp(o->dialect, dialects[i]->option)) x.dialect = dialects[i];
  if (!x.dialect || (x.has_schema && !x.dialect->column_type)) {
    fail(
        &work->failure, FAIL_UNSUPPORTED,
        "the dialect %s writes data alone, for tables that exist: set the option content to 'data'",
        o->dialect);
    return;
  }
  e->writer = x.dialect->writer;
  if (!catalog_load(&x.catalog, e, o->schema, NULL)) return;
  bool is_whole = catalog_select_options(&x.catalog, o);
  if (!model_read(&x, is_whole)) return;
  if (x.has_schema) index_names_shorten(&x);
  FOR_EACH_TABLE (t, &x) check_names(&x, t);
  FOR_EACH_TABLE (t, &x)
    if (task_continue(work)) choose_types(&x, t);
  if (x.has_schema && task_ok(work)) translate_schema(&x);
  if (x.has_data) keys_find_orphans(&x);
  if (task_ok(work)) x.dialect->write_script(&x);
}
