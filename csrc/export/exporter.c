#include "exporter.h"

#include <assert.h>

#include "../base/clock.h"
#include "../sql/authorizer.h"
#include "../sql/flags.h"
#include "../sql/token.h"
#include "capture.h"

#define WRITE_BYTES (128 * 1024) // Text collects until there is this much to write.
#define PRIMARY_CODE_MASK 0xff   // Of an extended result code.

void exporter_add(exporter *e, section s) {
  buffer_push(&e->sections, s);
  if (e->sections.failed) fail_memory(&e->task->failure);
}

bool exporter_hold_snapshot(exporter *e, const char *schema) {
  if (!e->snapshot) e->snapshot = query_pin(e->task, schema);
  return task_ok(e->task);
}

layout *exporter_new_layout(exporter *e, const char *first, const char *glue, const char *last) {
  arena *memory = &e->task->memory;
  layout *l = &e->formatter.layout;
  int columns = sqlite3_column_count(e->statement);
  piece nothing = piece_of(memory, "");
  piece between = piece_of(memory, glue);
  *l = (layout){.glue = arena_alloc(memory, sizeof(piece) * (size_t)(columns + 1)),
                .opening = nothing,
                .separator = nothing,
                .closing = nothing,
                .kinds = e->section->kinds};
  if (!l->glue) return l;
  l->columns = columns;
  for (int i = 1; i < columns; i++) l->glue[i] = between;
  l->glue[0] = piece_of(memory, first);
  l->glue[columns] = piece_of(memory, last);
  return l;
}

const char **exporter_column_names(exporter *e) {
  arena *memory = &e->task->memory;
  int columns = sqlite3_column_count(e->statement);
  const char **names = arena_alloc(memory, sizeof *names * (size_t)columns);
  for (int i = 0; names && i < columns; i++) {
    names[i] = arena_text(memory, sqlite3_column_name(e->statement, i));
    if (!names[i]) memory->failed = true;
  }
  return task_ok(e->task) ? names : NULL;
}

static void count_passed_on(exporter *e, size_t bytes) {
  e->bytes_passed_on += (int64_t)bytes;
  shared_store(&e->task->bytes, e->bytes_passed_on);
}

static void swap_buffers(buffer *a, buffer *b) {
  buffer first = *a;
  *a = *b;
  *b = first;
}

// Moves formatter.out to the end of the chunk. The helper must be idle.
static void set_aside(exporter *e) {
  buffer *out = &e->formatter.out;
  if (e->chunk.size) buffer_append(&e->chunk, out->data, out->size);
  else swap_buffers(&e->chunk, out);
  out->size = 0;
}

void exporter_take(exporter *e, buffer *into) {
  if (!e->is_ahead) set_aside(e);
  into->size = 0;
  swap_buffers(&e->chunk, into);
  count_passed_on(e, into->size);
}

static void write_out(exporter *e, size_t at_least) {
  buffer *out = &e->formatter.out;
  if (!e->writes_output || out->size < at_least || out->failed) return;
  output_write(&e->output, out->data, out->size);
  count_passed_on(e, out->size);
  out->size = 0;
}

// On the helper thread, or on ours while the helper is idle.
static void format_batch(void *context) {
  exporter *e = context;
  if (batch_count(&e->formatting)) e->writer->write_rows(&e->formatter, &e->formatting);
  batch_clear(&e->formatting);
  write_out(e, WRITE_BYTES);
}

// Waits for the helper, after which the formatter and the output are ours.
static bool settle(exporter *e) {
  helper_wait(&e->helper);
  if (e->formatter.out.failed || e->chunk.failed) fail_memory(&e->task->failure);
  if (e->formatter.failure.code) fail_with(&e->task->failure, &e->formatter.failure);
  return output_check(&e->output, e->task);
}

// Swaps the two batches and formats the filled one. The helper must be idle.
static void hand_over(exporter *e, bool in_background) {
  assert(batch_count(&e->formatting) == 0);
  batch emptied = e->formatting;
  e->formatting = e->filling;
  e->filling = emptied;
  if (in_background) helper_run(&e->helper, format_batch, e);
  else format_batch(e);
}

static bool is_blank_sql(const char *sql) {
  token t = token_at(sql);
  while (token_accept(&t, ";")) continue;
  return t.kind == TOKEN_END;
}

static bool check_statement(exporter *e) {
  failure *f = &e->task->failure;
  if (e->allows_writes) return true;
  bool is_query =
      e->statement && sqlite3_stmt_readonly(e->statement) && sqlite3_column_count(e->statement) > 0;
  if (!is_query)
    return fail(f, FAIL_INVALID_ARGUMENT, "the query must return rows and change nothing");
  if (e->rest && !e->writer->takes_scripts)
    return fail(f, FAIL_INVALID_ARGUMENT, "the query must be a single statement");
  // Access to what the copy reads was checked when it was compiled.
  bool may_hide = !e->has_no_authorizer && sqlite3_db_handle(e->statement) == e->task->db;
  if (may_hide && !authorizer_check_reads(e->task, sqlite3_sql(e->statement))) return false;
  return !e->binds_parameters || parameters_bind(e->task, e->statement, &e->parameters);
}

// Compiles the section's next statement and steps to its first row.
static void begin_statement(exporter *e) {
  assert(e->rest && !e->statement);
  task *t = e->task;
  unsigned changed_flags = flags_enter_defaults(t);
  if (e->allows_writes) private_copy_close(&e->copy); // The last statement may have outdated it.
  e->statement = private_copy_prepare(&e->copy, t, e->rest, &e->rest);
  if (task_ok(t) && is_blank_sql(e->rest)) e->rest = NULL;
  e->has_row = task_ok(t) && check_statement(e) && query_step(t, e->statement);
  if (!private_copy_check(&e->copy, t, e->statement)) e->has_row = false;
  flags_leave_defaults(t, changed_flags); // Only now, since the first step may compile it again.
  e->has_begun = task_ok(t) && sqlite3_column_count(e->statement) > 0;
  if (e->has_begun) e->writer->begin(e);
}

static void end_statement(exporter *e) {
  task *t = e->task;
  settle(e);
  failure *f = &t->failure;
  bool is_fatal = f->code == FAIL_NO_MEMORY || f->code == FAIL_ABORTED;
  bool is_reported = e->reports_errors && f->sqlite_code && !is_fatal;
  if (f->code && !is_reported) return;
  hand_over(e, false);
  format_close_group(&e->formatter);
  if (e->writer->end) e->writer->end(e);
  if (e->formatter.failure.code) fail_with(f, &e->formatter.failure);
  sqlite3_finalize(e->statement);
  e->statement = NULL;
  e->statements++;
  if (is_reported) {
    e->reported_code = f->sqlite_code & PRIMARY_CODE_MASK;
    e->rest = NULL;
    failure_clear(f);
  }
}

// Whether formatter.out has reached a limit of `bytes`, where 0 sets none.
static bool has_collected(const exporter *e, size_t bytes) {
  return bytes && e->formatter.out.size >= bytes;
}

// Reads one batch, or less if the time is up. Once formatter.out has reached `bytes`, it becomes
// the chunk, and the helper formats the batch during the pause.
static void read_rows(exporter *e, size_t bytes, int64_t deadline) {
  task *t = e->task;
  int64_t rows = t->rows;
  e->has_row = capture_rows(t, e->statement, e->utf16, &e->filling, &rows, deadline);
  if (!private_copy_check(&e->copy, t, e->statement)) e->has_row = false;
  if (!e->section->is_bookkeeping) shared_store(&t->rows, rows);
  if (!e->has_row || !settle(e)) return;
  e->is_ahead = has_collected(e, bytes);
  if (e->is_ahead) set_aside(e);
  hand_over(e, batch_is_full(&e->filling));
}

static bool begin_section(exporter *e) {
  if (e->next_section == buffer_count(&e->sections, section)) return false;
  e->section = buffer_items(&e->sections, section) + e->next_section++;
  e->rest = e->section->query;
  if (e->section->text) buffer_append_text(&e->formatter.out, e->section->text);
  return true;
}

static void start(exporter *e) {
  e->changes_at_start = sqlite3_total_changes64(e->task->db);
  if (!e->writer->keeps_utf16) return;
  const char *encoding = query_text(e->task, "PRAGMA encoding");
  if (!encoding) return;
  if (!strcmp(encoding, "UTF-16le")) e->utf16 = SQLITE_UTF16LE;
  if (!strcmp(encoding, "UTF-16be")) e->utf16 = SQLITE_UTF16BE;
}

static void finish(exporter *e) {
  task *t = e->task;
  const formatter *f = &e->formatter;
  write_out(e, 1);
  if (f->invalid_texts)
    task_warn(t, "INVALID_TEXT", 0,
              "%lld bytes that are not UTF-8 were written as U+FFFD; SQL and XML exports keep them",
              (long long)f->invalid_texts);
  if (f->escaped_formulas)
    task_warn(t, "FORMULAS_ESCAPED", 0,
              "a ' was put before %lld values that a spreadsheet would run; escapeFormulas: false "
              "turns this off",
              (long long)f->escaped_formulas);
  if (sqlite3_total_changes64(t->db) != e->changes_at_start)
    task_warn(t, "CHANGED_DURING_EXPORT", 0,
              "this connection wrote during the export, which may hold some of those changes");
}

bool exporter_step(exporter *e, size_t bytes, int milliseconds) {
  task *t = e->task;
  int64_t deadline = milliseconds ? clock_milliseconds() + milliseconds : 0;
  if (!e->next_section && task_ok(t)) start(e);
  e->is_ahead = false;
  bool should_pause = false;
  while (!should_pause && task_continue(t)) {
    if (!e->has_row && !e->rest && !begin_section(e)) {
      finish(e);
      break;
    }
    // A section of text alone has no statement to end.
    bool has_statement = e->has_row || e->rest;
    if (!e->has_row && e->rest) begin_statement(e);
    if (e->has_row && task_ok(t)) read_rows(e, bytes, deadline);
    if (e->is_ahead) return true;
    if (!e->has_row) {
      if (has_statement) end_statement(e);
      should_pause = has_collected(e, bytes);
    }
    if (deadline && clock_milliseconds() >= deadline) should_pause = true;
  }
  return settle(e) && should_pause;
}

void exporter_reset(exporter *e) {
  exporter next = {.task = e->task, .snapshot = e->snapshot, .copy = e->copy};
  e->copy = (private_copy){0};
  e->snapshot = NULL;
  exporter_close(e);
  exporter_free(e);
  next.bytes_passed_on = e->bytes_passed_on;
  *e = next;
}

void exporter_close(exporter *e) {
  helper_stop(&e->helper);
  sqlite3_finalize(e->statement);
  sqlite3_finalize(e->snapshot);
  private_copy_close(&e->copy);
  e->statement = NULL;
  e->snapshot = NULL;
}

void exporter_free(exporter *e) {
  helper_stop(&e->helper);
  batch_free(&e->filling);
  batch_free(&e->formatting);
  output_discard(&e->output);
  buffer_free(&e->sections);
  buffer_free(&e->chunk);
  buffer_free(&e->formatter.out);
}
