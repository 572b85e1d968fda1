// The statement loop: plain INSERTs go to cached inserters, and all else to SQLite.
#include "../../base/utf8.h"
#include "../input.h"
#include "reader.h"
#include "state.h"

#define CACHED_INSERTERS 16
#define MAX_STATEMENT_BYTES 1000000000
#define ORIGIN_BYTES 4096
#define NO_BREAK_SPACE "\xc2\xa0"

typedef struct cached_inserter {
  inserter inserter;
  arena names;
} cached_inserter;

typedef struct runner {
  script script;
  const char *origin;
  cached_inserter cache[CACHED_INSERTERS];
  size_t next_slot;
  sqlite3_stmt *to_real;
} runner;

// Says where a failure happened, and skips it if that was asked for.
static bool settle_failure(runner *r, const char *sql) {
  script *s = &r->script;
  failure *f = &s->task->failure;
  if (task_ok(s->task)) return true;
  if (f->line || f->code == FAIL_ABORTED) return false;
  f->line = s->line;
  const char *origin = r->origin ? r->origin : script_foreign_origin(sql);
  if (origin && f->code == FAIL_SQL) {
    f->code = FAIL_WRONG_FORMAT;
    failure_append(f, "; this is a %s script, which SQLite cannot run", origin);
  }
  if (f->code == FAIL_SQL && strstr(f->message, NO_BREAK_SPACE))
    failure_append(f, "; it holds a no-break space (U+00A0), which SQL takes for a letter");
  char excerpt[STATEMENT_EXCERPT + 1] = "";
  size_t size = strlen(sql), shown = utf8_truncate(sql, size, STATEMENT_EXCERPT);
  for (size_t i = 0; i < shown; i++) excerpt[i] = (uint8_t)sql[i] < ' ' ? ' ' : sql[i];
  failure_append(f, " (in: %s%s)", excerpt, shown < size ? "..." : "");
  return s->options.skips && !transaction_is_lost(&s->transaction) && task_skip_failure(s->task);
}

bool script_execute(script *s, const statement *parsed) {
  bool only_reads = token_is(parsed->first, "SELECT") || token_is(parsed->first, "ATTACH");
  if (!script_check_like(s, parsed)) return false;
  if (!(only_reads ? script_open_transaction(s) : script_begin_writing(s))) return false;
  arena names = {0};
  change c = {.number = s->number,
              .line = s->line,
              .record = s->holdable,
              .table = token_text(&names, parsed->table),
              .is_insert = parsed->verb == VERB_INSERT,
              .sql = parsed->first.start};
  s->task->memory.failed |= names.failed;
  if (task_ok(s->task)) keys_apply(&s->keys, &c);
  arena_free(&names);
  return task_ok(s->task);
}

static bool reads_database(const statement *parsed) {
  for (token t = parsed->first; t.kind != TOKEN_END; t = token_after(t))
    if (token_is(t, "SELECT") || token_is(t, "LAST_INSERT_ROWID") || token_is(t, "CHANGES"))
      return true;
  return false;
}

// Whether the statement comes out the same before or after rows that are held back.
static bool is_blind_to_rows(const statement *parsed) {
  token first = parsed->first;
  if (token_is(first, "COMMIT") || token_is(first, "END") || token_is(first, "RELEASE"))
    return true;
  bool is_definition = token_is(first, "CREATE") && parsed->verb != VERB_CREATE_TRIGGER;
  if (!is_definition && parsed->verb != VERB_INSERT) return false;
  return parsed->verb == VERB_CREATE_VIEW ||
         (!token_is_internal(parsed->table) && !reads_database(parsed));
}

static void prepare_keys(script *s, const statement *parsed, const value *record) {
  bool is_blind = s->keys.is_on && is_blind_to_rows(parsed);
  if (!is_blind) keys_settle(&s->keys);
  s->line = record->integer;
  s->holdable = is_blind && parsed->verb == VERB_INSERT ? record : NULL;
  if (parsed->verb == VERB_INSERT || parsed->verb == VERB_CHANGE) return;
  if (token_is(parsed->first, "ALTER") &&
      token_find(parsed->first.start, "RENAME").kind != TOKEN_END)
    keys_resume_if_sound(&s->keys);
  s->keys.may_defer |= token_is(parsed->first, "ATTACH") ||
                       !sqlite3_strlike("%initially%deferred%", parsed->first.start, 0);
}

static void dispatch(script *s, const statement *parsed) {
  if (!script_check_reach(s, parsed) || token_is(parsed->first, "EXPLAIN")) return;
  if (script_handle_savepoint(s, parsed->first) || !script_check_detached(s, parsed)) return;
  if (script_handle_pragma(s, parsed->first) || script_handle_postponed(s, parsed->first) ||
      script_handle_internal(s, parsed))
    return;
  if (script_execute(s, parsed)) script_note_virtual(s, parsed);
  else script_recover_virtual(s, parsed);
}

static void run_statement(runner *r, const value *record) {
  script *s = &r->script;
  statement parsed = statement_classify(record[1].bytes);
  prepare_keys(s, &parsed, record);
  if (task_ok(s->task)) dispatch(s, &parsed);
  settle_failure(r, record[1].bytes);
  // Anything else may have added a trigger, or replaced a table.
  for (size_t i = 0; parsed.verb != VERB_INSERT && i < CACHED_INSERTERS; i++)
    r->cache[i].inserter.facts = (table_facts){0};
}

static void release(cached_inserter *cached) {
  inserter_close(&cached->inserter);
  arena_free(&cached->names);
}

static cached_inserter *find_inserter(runner *r, const value *record) {
  const value *text = record + 1;
  for (cached_inserter *c = r->cache; c < r->cache + CACHED_INSERTERS; c++)
    if (c->inserter.columns == record->column &&
        !strncmp(c->inserter.head, text->bytes, text->column) && !c->inserter.head[text->column])
      return c;
  cached_inserter *c = &r->cache[r->next_slot++ % CACHED_INSERTERS];
  statement parsed = statement_classify(text->bytes);
  release(c);
  c->inserter = (inserter){
      .task = r->script.task,
      .head = arena_copy(&c->names, text->bytes, text->column),
      .schema = parsed.schema.kind == TOKEN_END ? NULL : token_text(&c->names, parsed.schema),
      .table = token_text(&c->names, parsed.table),
      .columns = record->column};
  if (c->names.failed) fail_memory(&r->script.task->failure);
  return c;
}

// The host's own parser has the last word on numbers that versions read differently.
static void convert_decimals(runner *r, value *record) {
  task *t = r->script.task;
  if (!r->to_real) r->to_real = query_prepare(t, "SELECT CAST(? AS REAL)");
  for (value *v = record + 2; r->to_real && v < record_next(record); v++) {
    if (v->type != VALUE_DECIMAL) continue;
    int result = query_bind(r->to_real, 1, v);
    if (result != SQLITE_OK) task_fail_sqlite(t, result);
    if (query_step(t, r->to_real))
      *v = (value){.type = VALUE_REAL, .real = sqlite3_column_double(r->to_real, 0)};
    sqlite3_reset(r->to_real);
  }
}

static void run_insert(runner *r, cached_inserter *cached, const value *record) {
  script *s = &r->script;
  s->line = record->integer;
  change c = {.number = s->number,
              .line = s->line,
              .record = record,
              .table = cached->inserter.table,
              .is_insert = true,
              .inserter = &cached->inserter,
              .rows = {record + 2, (record->size - 1) / record->column, record->column}};
  if (keys_apply(&s->keys, &c) != CHANGE_FAILED) return;
  statement parsed = statement_classify(record[1].bytes);
  if (!script_recover_virtual(s, &parsed)) settle_failure(r, record[1].bytes);
}

static void run_again(void *context, const value *record) {
  runner *r = context;
  if (record->flags & RECORD_INSERT) run_insert(r, find_inserter(r, record), record);
  else run_statement(r, record);
}

static bool may_insert(script *s, const cached_inserter *c) {
  bool may = script_check_like(s, NULL) && script_begin_writing(s);
  if (may && s->after.detached_names.size) {
    statement head = statement_classify(c->inserter.head);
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

  cached_inserter *c = find_inserter(r, first);
  if (!may_insert(s, c)) return stop;
  // The last one runs alone, so that changes() is as it would have been.
  row_run rows = {first + 2, count - 1, first->size + 1};
  bool has_one_row_each = first->size == first->column + 1u;
  if (has_one_row_each && keys_try_run(&s->keys, &c->inserter, rows, s->number)) {
    first += rows.count * rows.stride;
    s->number += (int64_t)rows.count;
  }
  for (; first < stop && !s->task->failure.code && !shared_load(&s->task->cancelled);
       first = record_next(first)) {
    run_insert(r, c, first);
    s->number++;
  }
  return stop;
}

static void run_batch(runner *r, const batch *b) {
  value *record = batch_values(b), *end = record + batch_count(b);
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

static void run_all(runner *r, source *input) {
  task *t = r->script.task;
  script_reader reader = {.source = input};
  feed statements = {.source = input, .parse = script_parse_statement, .reader = &reader};
  size_t size = (size_t)(input->end - input->next);
  r->origin = script_foreign_origin(
      arena_copy(&t->memory, input->next, size < ORIGIN_BYTES ? size : ORIGIN_BYTES));
  for (const batch *b; (b = feed_next(&statements, t));) run_batch(r, b);
  feed_stop(&statements);
  buffer_free(&reader.head);
  if (script_check_closed(&r->script)) keys_finish(&r->script.keys);
  for (size_t i = 0; i < CACHED_INSERTERS; i++) release(&r->cache[i]);
  sqlite3_finalize(r->to_real);
  source_warn(input, t);
  if (!r->script.line) task_warn(t, "NO_STATEMENTS", 0, "the script holds no statement");
}

static int count_databases(sqlite3 *db) {
  int count = 0;
  while (sqlite3_db_name(db, count)) count++;
  return count;
}

static void detach_after(sqlite3 *db, int count) {
  for (int i = count_databases(db); i-- > count;) {
    char *sql = sqlite3_mprintf("DETACH %Q", sqlite3_db_name(db, i));
    if (sql) sqlite3_exec(db, sql, NULL, NULL, NULL);
    sqlite3_free(sql);
  }
}

void script_prepare_source(source *s) {
  s->limit = MAX_STATEMENT_BYTES;
  s->limit_advice = "SQLite runs no longer statement";
  s->decoder.allows_invalid = true; // The shell dumps such text as it is.
}

static void attempt(task *t, source *input, script_options options, attempts *tries) {
  runner r = {.script = {.task = t, .options = options, .transaction.task = t}};
  script *s = &r.script;
  int databases = count_databases(t->db);
  bool was_writable = query_switch(t->db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, -1);
  // Every SQLite opens a schema with "text" in it, but some builds refuse to create one.
  bool took_quotes = query_switch(t->db, SQLITE_DBCONFIG_DQS_DDL, -1);
  query_switch(t->db, SQLITE_DBCONFIG_DQS_DDL, true);
  s->keys = (keys){
      .attempts = tries, .transaction = &s->transaction, .run_again = run_again, .owner = &r};
  keys_begin(&s->keys);

  run_all(&r, input);
  s->holdable = NULL;
  if (task_ok(t)) script_finish_internal(s);
  bool is_committed = transaction_end(&s->transaction);
  keys_end(&s->keys);
  if (!is_committed) script_restore_settings(s);
  if (!is_committed) detach_after(t->db, databases);
  script_finish_like(s);
  if (is_committed) script_run_postponed(s);

  if (s->edited_schema) sqlite3_exec(t->db, "PRAGMA writable_schema=RESET", NULL, NULL, NULL);
  query_switch(t->db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, was_writable);
  query_switch(t->db, SQLITE_DBCONFIG_DQS_DDL, took_quotes);
  buffer_free(&s->savepoints);
  buffer_free(&s->old_settings);
  buffer_free(&s->after.statements);
  buffer_free(&s->after.detached_names);
  buffer_free(&s->created_virtual);
  buffer_free(&s->declared_virtual);
}

bool script_run(task *t, source *input, script_options options) {
  attempts tries;
  attempts_begin(&tries, t, options.skips);
  attempt(t, input, options, &tries);
  while (attempts_start_over(&tries)) {
    if (source_rewind(input)) attempt(t, input, options, &tries);
    else fail_with(&t->failure, &input->failure);
  }
  attempts_end(&tries);
  return !t->failure.code;
}

static const option_field fields[] = {
    OPTION(script_options, trusted, "trusted"),
    OPTION(script_options, skips, "skips"),
    OPTION(script_options, is_second_run, "isSecondRun"),
    OPTIONS_END,
};

bool script_import(task *t, const options *given, script_errands *errands) {
  script_options o = {.errands = errands};
  source input = {0};
  script_prepare_source(&input);
  if (options_read(t, given, fields, &o) && import_open(&input, t, given)) script_run(t, &input, o);
  source_close(&input);
  return !t->failure.code;
}
