#include "imports.h"

#include "../connection/connection.h"
#include "../import/lacking.h"
#include "../import/table/table.h"
#include "../sql/authorizer.h"
#include "formats.h"

// The inputs of a job, by their kind.
typedef struct inputs {
  struct job *job;
  options *given; // For each input.
  bool *is_script;
  table_import tables;
} inputs;

static bool authorizer_allows_import(task *t) {
  return authorizer_check_transactions(t) && authorizer_check_catalog(t) &&
         authorizer_check_reads(t, "SELECT * FROM impexp_rows(?)");
}

// A script may start over, which forgets the task's warnings and rows, and it has a guard of its
// own.
static void run_nested_script(task *t, const options *given, part_report *report) {
  buffer warnings = t->warnings;
  int64_t rows = t->rows;
  sqlite3_stmt *guard = t->guard;
  bool was_uninterruptible = t->uninterruptible;
  t->warnings = (buffer){0};
  t->guard = NULL;
  shared_store(&t->rows, 0);

  script_import(t, given, NULL);
  *report = (part_report){.rows = t->rows, .bytes = shared_load(&t->bytes)};

  if (t->warnings.size) buffer_append(&warnings, t->warnings.data, t->warnings.size);
  warnings.failed |= t->warnings.failed;
  buffer_free(&t->warnings);
  t->warnings = warnings;
  t->guard = guard;
  t->uninterruptible = was_uninterruptible;
  shared_store(&t->rows, rows + report->rows);
}

// They come first, because they may create the tables that the other inputs fill.
static void run_scripts(void *context) {
  inputs *in = context;
  task *t = &in->job->task;
  import_report *report = &in->job->report;
  for (size_t i = 0; i < report->count && task_continue(t); i++) {
    if (!in->is_script[i]) continue;
    shared_store(&t->part, (int64_t)i + 1);
    run_nested_script(t, in->given + i, report->parts + i);
  }
}

static void add_input(inputs *in, size_t index) {
  task *t = &in->job->task;
  job_request request;
  if (!request_read(&request, t, in->given + index)) return;
  const format *f = format_named(request.format);
  if (f && f->is_script) {
    in->is_script[index] = true;
    in->tables.prelude = run_scripts;
  } else if (f && f->reader) {
    in->tables.parts[in->tables.count++] = (table_part){.format = f->reader,
                                                        .given = in->given + index,
                                                        .report = in->job->report.parts + index,
                                                        .position = (int64_t)index + 1};
  } else {
    fail(&t->failure, FAIL_INVALID_ARGUMENT, "this format cannot be imported");
  }
}

static void run_inputs(job *j, options *given, size_t count) {
  task *t = &j->task;
  inputs in = {.job = j, .given = given};
  in.is_script = arena_alloc(&t->memory, sizeof(bool) * count);
  in.tables = (table_import){.parts = arena_alloc(&t->memory, sizeof(table_part) * count),
                             .skips = j->request.skips,
                             .is_dry_run = j->request.is_dry_run,
                             .context = &in};
  j->report.parts = arena_alloc(&t->memory, sizeof(part_report) * count);
  for (size_t i = 0; i < count && task_ok(t); i++) add_input(&in, i);
  if (!task_ok(t)) return;
  j->report.count = count;
  table_import_run(t, &in.tables);
  bool has_ended_in_script = t->part > 0 && in.is_script[t->part - 1];
  if (!has_ended_in_script) lacking_explain(&t->failure);
}

static void run(job *j) {
  task *t = &j->task;
  size_t count;
  options *parts = options_split(t, &j->options, "part", &count);
  const format *f = format_named(j->request.format);
  if (!task_ok(t)) return;
  if (count) run_inputs(j, parts, count);
  else if (f && f->is_script) script_import(t, &j->options, &j->errands);
  else run_inputs(j, &j->options, 1);
}

void imports_run(job *j) {
  task *t = &j->task;
  if (j->request.may_have_authorizer && !authorizer_allows_import(t)) return;
  connection *c = connection_find(t->db);
  bool is_untrusted = c && !j->request.is_trusted;
  if (is_untrusted) c->file_bans++;
  run(j);
  if (is_untrusted) c->file_bans--;
}
