#include "tables.h"

#include <errno.h>
#include <stdlib.h>

#include "../base/clock.h"
#include "../export/relations.h"
#include "../sql/query.h"
#include "formats.h"

// The options from the first of this name on list the tables. Those before it apply to each.
#define EACH_TABLE "eachTable"

enum { TABLE_LIST_NAME = 1, TABLE_LIST_TYPE };

typedef struct series_table {
  const char *name, *where; // `where` may be empty.
} series_table;

typedef struct chosen_tables {
  option_list names, conditions;
  bool is_everything;
} chosen_tables;

static const option_field fields[] = {
    OPTION(chosen_tables, names, EACH_TABLE),
    OPTION(chosen_tables, conditions, "eachWhere"),
    OPTION(chosen_tables, is_everything, "everything"),
    OPTIONS_END,
};

static int compare_names(const void *a, const void *b) {
  return strcmp(((const series_table *)a)->name, ((const series_table *)b)->name);
}

// Without views, SQLite's own tables and those in which a virtual table keeps its data.
static void list_all(task *t, const char *schema, buffer *tables) {
  static const char reserved[] = "sqlite_";
  relations_describe_views(t);
  sqlite3_stmt *list = query_prepare(t, "PRAGMA \"%w\".table_list", schema);
  while (query_step(t, list)) {
    const char *name = query_column(t, list, TABLE_LIST_NAME);
    const char *type = query_column(t, list, TABLE_LIST_TYPE);
    bool holds_rows = !strcmp(type, "table") || !strcmp(type, "virtual");
    if (!holds_rows || !sqlite3_strnicmp(name, reserved, (int)strlen(reserved))) continue;
    series_table found = {arena_text(&t->memory, name), ""};
    buffer_push(tables, found);
  }
  sqlite3_finalize(list);
  size_t count = buffer_count(tables, series_table);
  if (count) qsort(tables->data, count, sizeof(series_table), compare_names);
}

static void begin_series(table_series *s, exporter *e, const job_request *r, const options *o) {
  task *t = e->task;
  chosen_tables chosen = {0};
  buffer tables = {0};
  // A rollback during a pause would change the rows without a trace.
  *s = (table_series){.has_begun = true,
                      .may_pause = r->step_milliseconds && sqlite3_get_autocommit(t->db),
                      .changes_at_start = sqlite3_total_changes64(t->db)};
  if (!options_read(t, o, fields, &chosen) || !exporter_hold_snapshot(e, r->schema)) return;
  if (chosen.is_everything) list_all(t, r->schema, &tables);
  for (size_t i = 0; i < chosen.names.count; i++) {
    series_table named = {option_text_at(chosen.names, i), option_text_at(chosen.conditions, i)};
    buffer_push(&tables, named);
  }
  size_t count = buffer_count(&tables, series_table);
  s->tables = (const series_table *)(const void *)arena_take(&t->memory, &tables);
  if (task_ok(t)) s->count = count;
}

// A snapshot does not hide the connection's own writes. So once the application has written during
// a pause, the series begins again and runs to its end in one step.
static void start_over(table_series *s, exporter *e, const job_request *r, const options *o) {
  exporter_reset(e);
  private_copy_close(&e->copy);
  e->bytes_passed_on = 0;
  task_start_over(e->task);
  begin_series(s, e, r, o);
  s->may_pause = false;
}

// The options for one table, in the task's arena. Its own come first, so they win.
static options options_for(task *t, const series_table *table, const options *o) {
  buffer items = {0};
  option name = {"table", text_value(table->name)};
  option where = {"where", text_value(table->where)};
  buffer_push(&items, name);
  if (*table->where) buffer_push(&items, where);
  for (size_t i = 0; i < buffer_count(&o->items, option); i++) {
    option shared = buffer_items(&o->items, option)[i];
    if (!strcmp(shared.name, EACH_TABLE)) break;
    buffer_push(&items, shared);
  }
  options own = {.items.size = items.size};
  own.items.data = (char *)arena_take(&t->memory, &items);
  return own;
}

static void begin_table(table_series *s, exporter *e, const job_request *r, const options *o) {
  task *t = e->task;
  const format *f = format_named(r->format);
  if (!f || !f->plan) fail(&t->failure, FAIL_INVALID_ARGUMENT, "this format cannot be exported");
  options own = options_for(t, &s->tables[s->done], o);
  const char *path = arena_format(&t->memory, "%s/%lld", r->path, (long long)s->done);
  if (!task_ok(t)) return;
  s->first_warning = buffer_count(&t->warnings, warning);
  e->has_no_authorizer = !r->may_have_authorizer;
  e->writes_output = true;
  f->plan(e, &own);
  int fd = file_open(path, FILE_CREATE);
  // It is from before the series started over.
  if (fd < 0 && errno == EEXIST && file_remove(path)) fd = file_open(path, FILE_CREATE);
  if (fd < 0) fail_file(&t->failure, errno, "write", "its file");
  e->output = (output){.is_open = fd >= 0, .fd = fd, .path = "its file"};
}

// Closes the file, and has the table's warnings and failure name it.
static void end_table(table_series *s, exporter *e) {
  task *t = e->task;
  const char *name = s->tables[s->done++].name;
  if (task_ok(t)) output_commit(&e->output, t);
  exporter_reset(e);
  warning *warnings = buffer_items(&t->warnings, warning);
  for (size_t i = s->first_warning; i < buffer_count(&t->warnings, warning); i++)
    warnings[i].message = arena_format(&t->memory, "%s: %s", name, warnings[i].message);
  failure *f = &t->failure;
  if (!f->code || f->code == FAIL_NO_SUCH_TABLE) return;
  const char *named = arena_format(&t->memory, "%s: %s", name, f->message);
  sqlite3_snprintf((int)sizeof f->message, f->message, "%s", named);
}

static void append_field(buffer *out, const char *text) {
  buffer_append(out, text, strlen(text) + 1);
}

static void report(const table_series *s, exporter *e) {
  task *t = e->task;
  buffer *out = &e->formatter.out;
  const char *schema;
  for (int i = 0; (schema = sqlite3_db_name(t->db, i)); i++) {
    const char *file = sqlite3_db_filename(t->db, schema);
    if (file && *file) append_field(out, file);
  }
  append_field(out, "");
  for (size_t i = 0; i < s->count; i++) append_field(out, s->tables[i].name);
  if (out->failed) fail_memory(&t->failure);
}

bool tables_step(table_series *s, exporter *e, const job_request *r, const options *o) {
  task *t = e->task;
  if (!task_ok(t)) return false;
  if (!s->has_begun) begin_series(s, e, r, o);
  else if (sqlite3_total_changes64(t->db) != s->changes_at_start) start_over(s, e, r, o);

  int64_t deadline = clock_milliseconds() + r->step_milliseconds;
  while (r->path && s->done < s->count && task_continue(t)) {
    int64_t time_left = deadline - clock_milliseconds();
    if (s->may_pause && time_left <= 0) return true;
    if (!e->output.is_open) begin_table(s, e, r, o);
    if (task_ok(t) && exporter_step(e, 0, s->may_pause ? (int)time_left : 0)) return true;
    end_table(s, e);
  }
  if (task_ok(t)) report(s, e);
  return false;
}
