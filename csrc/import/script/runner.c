#include "runner.h"

#include <assert.h>

#include "../../base/utf8.h"
#include "checks.h"
#include "collations.h"
#include "dispatch.h"
#include "execute.h"
#include "like.h"
#include "postponed.h"
#include "record.h"
#include "savepoints.h"
#include "virtual.h"

#define NO_BREAK_SPACE "\xc2\xa0"

static void append_excerpt(failure *f, const char *sql) {
  char excerpt[STATEMENT_EXCERPT + 1] = "";
  size_t size = strlen(sql);
  size_t shown = utf8_truncate(sql, size, STATEMENT_EXCERPT);
  for (size_t i = 0; i < shown; i++) {
    bool is_control = (uint8_t)sql[i] < ' ';
    excerpt[i] = is_control ? ' ' : sql[i];
  }
  failure_append(f, " (in: %s%s)", excerpt, shown < size ? "..." : "");
}

static void explain_origin(const runner *r, failure *f, const char *sql) {
  const char *origin = r->origin ? r->origin : script_foreign_origin(sql);
  if (!origin || f->code != FAIL_SQL) return;
  f->code = FAIL_WRONG_FORMAT;
  failure_append(f, "; this is a %s script, which SQLite cannot run; " SCRIPT_FOREIGN_ADVICE,
                 origin);
}

static void explain_taken_name(const script *s, failure *f) {
  if (f->code == FAIL_SQL && !s->options.drops_existing && strstr(f->message, " already exists"))
    failure_append(f, "; the option dropExisting replaces it");
}

// Says where a failure happened, and skips it if that was asked for.
static void settle_failure(runner *r, const char *sql) {
  script *s = &r->script;
  failure *f = &s->task->failure;
  if (task_ok(s->task)) return;
  if (f->line || f->code == FAIL_ABORTED) return;
  f->line = s->line;
  if (r->is_translated) explain_taken_name(s, f);
  else explain_origin(r, f, sql);
  if (f->code == FAIL_SQL && strstr(f->message, NO_BREAK_SPACE))
    failure_append(f, "; it holds a no-break space (U+00A0), which SQL takes for a letter");
  collations_explain(s, sql);
  append_excerpt(f, sql);
  if (s->options.skips && !transaction_is_lost(&s->transaction)) task_skip_failure(s->task);
}

static void run_statement(runner *r, const value *record) {
  script *s = &r->script;
  statement parsed = statement_classify(record_sql(record));
  int64_t rows = s->task->rows;
  script_dispatch(s, &parsed, record);
  if (record->flags & RECORD_UNCOUNTED) shared_store(&s->task->rows, rows);
  settle_failure(r, record_sql(record));
  // Anything but an INSERT may have added a trigger, or replaced a table.
  if (parsed.verb != VERB_INSERT) inserters_forget_facts(&r->inserters);
}

// The host's own parser has the last word on numbers that versions read differently.
static void convert_decimals(runner *r, value *record) {
  task *t = r->script.task;
  if (!r->to_real) r->to_real = query_prepare(t, "SELECT CAST(? AS REAL)");
  for (value *v = record + RECORD_FIRST_LITERAL; r->to_real && v < record_next(record); v++) {
    if (v->type != VALUE_DECIMAL) continue;
    int result = query_bind(r->to_real, 1, v);
    if (result != SQLITE_OK) task_fail_sqlite(t, result);
    if (query_step(t, r->to_real))
      *v = (value){.type = VALUE_REAL, .real = sqlite3_column_double(r->to_real, 0)};
    sqlite3_reset(r->to_real);
  }
}

static void run_insert(runner *r, inserter *into, const value *record) {
  script *s = &r->script;
  s->line = record->integer;
  size_t literals = record->size - 1u;
  change c = {.number = s->number,
              .line = s->line,
              .record = record,
              .table = into->table,
              .is_insert = true,
              .inserter = into,
              .rows = {record + RECORD_FIRST_LITERAL, literals / record->column, record->column}};
  if (keys_apply(&s->keys, &c) != CHANGE_FAILED) return;
  statement parsed = statement_classify(record_sql(record));
  if (!script_recover_virtual(s, &parsed)) settle_failure(r, record_sql(record));
}

void runner_run_again(void *context, const value *record) {
  runner *r = context;
  if (record->flags & RECORD_INSERT)
    run_insert(r, inserters_find(&r->inserters, r->script.task, record), record);
  else run_statement(r, record);
}

static bool may_insert(script *s, const inserter *into) {
  bool may = script_check_like(s, NULL) && script_begin_writing(s);
  if (may && s->after.detached_names.size) {
    statement head = statement_classify(into->head);
    may = script_check_detached(s, &head);
  }
  if (!may && s->task->failure.code != FAIL_ABORTED) s->task->failure.line = s->line;
  return may;
}

// Runs the INSERT and those like it that follow, and returns the record after them.
static value *run_inserts(runner *r, value *first, const value *end) {
  script *s = &r->script;
  value *stop = first;
  size_t count = 0;
  do {
    if (stop->flags & RECORD_HAS_DECIMAL) convert_decimals(r, stop);
    stop = record_next(stop);
    count++;
  } while (stop < end && (stop->flags & RECORD_SAME_HEAD) && stop->size == first->size);

  assert(stop <= end);

  inserter *into = inserters_find(&r->inserters, s->task, first);
  if (!may_insert(s, into)) return stop;
  // The last one runs alone, so that changes() is as it would have been.
  row_run rows = {first + RECORD_FIRST_LITERAL, count - 1, first->size + 1};
  bool has_one_row_each = first->size == first->column + 1u;
  if (has_one_row_each && keys_try_run(&s->keys, into, rows, s->number)) {
    first += rows.count * rows.stride;
    s->number += (int64_t)rows.count;
  }
  for (; first < stop; first = record_next(first)) {
    if (s->task->failure.code || shared_load(&s->task->cancelled)) break;
    run_insert(r, into, first);
    s->number++;
  }
  return stop;
}

void runner_run_batch(runner *r, const batch *b) {
  value *record = batch_values(b);
  const value *end = record + batch_count(b);
  while (record < end && task_continue(r->script.task)) {
    r->script.line = record->integer;
    if (record->flags & RECORD_INSERT) {
      record = run_inserts(r, record, end);
      continue;
    }
    run_statement(r, record);
    r->script.number++;
    record = record_next(record);
  }
}

void runner_finish(runner *r) {
  if (script_check_closed(&r->script)) keys_finish(&r->script.keys);
  inserters_close(&r->inserters);
  sqlite3_finalize(r->to_real);
}
