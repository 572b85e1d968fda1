#include "table.h"

#include "storer.h"

// What lasts from one attempt to the next.
typedef struct import_plan {
  const reader_format *format;
  const options *given; // For the reader.
  table_options options;
  struct attempts attempts;
  struct invented_keys invented_keys;
  bool needs_survey; // An attempt without one met a value that depends on its whole column.
} import_plan;

// One attempt at an import.
typedef struct loader {
  struct task *task;
  const table_options *options;
  bool needs_survey;
  struct reader *reader;
  struct target target;
  struct survey survey;
  struct shaper shaper;
  struct storer storer;
  struct transaction transaction;
} loader;

static bool begin_pass(reader *r) {
  return r->format->begin(r) || fail_with(&r->task->failure, r->failure);
}

static bool declares_all_types(const reader *r) {
  for (int i = 0; i < r->columns; i++)
    if (!r->types[i]) return false;
  return r->columns > 0;
}

static bool has_only_text(const target *to) {
  for (int i = 0; i < to->count; i++)
    if (to->columns[i].kind != KIND_TEXT) return false;
  return true;
}

// A survey finds a new table's columns and types, the decimal mark and the order of dates.
static bool needs_survey(const loader *l) {
  const reader *r = l->reader;
  if (l->needs_survey || table_options_convert_dates(l->options)) return true;
  bool guesses_mark = r->may_use_decimal_comma && !l->options->decimal_mark;
  if (l->target.exists) return guesses_mark && !has_only_text(&l->target);
  if (!r->has_fixed_columns) return true;
  if (l->options->types == TYPES_ALL_TEXT) return false;
  return guesses_mark || !declares_all_types(r);
}

static bool take_survey(loader *l) {
  reader *r = l->reader;
  if (!survey_run(&l->survey)) return false;
  if (!r->format->rewind(r)) return fail_with(&l->task->failure, r->failure);
  return begin_pass(r);
}

static void load(loader *l) {
  reader *r = l->reader;
  if (!target_find(&l->target)) return;
  l->transaction.schema = l->target.schema;
  r->expected_names = l->target.names;
  if (!begin_pass(r)) return;
  if (needs_survey(l) && !take_survey(l)) return;
  if (!transaction_begin(&l->transaction)) return;
  if (!l->target.exists && !target_create(&l->target, &l->survey)) return;
  if (!shaper_begin(&l->shaper, r, &l->target, &l->survey)) return;
  storer_run(&l->storer, &l->transaction);
  r->format->report(r);
  shaper_report(&l->shaper);
}

static void attempt(task *t, import_plan *plan) {
  loader *l = arena_alloc(&t->memory, sizeof *l);
  reader *r = reader_create(plan->format, t);
  if (!l || !r) return;
  r->skips = plan->options.skips;
  l->task = t;
  l->options = &plan->options;
  l->needs_survey = plan->needs_survey;
  l->reader = r;
  l->target = (target){.task = t, .options = l->options};
  survey_init(&l->survey, r, l->options);
  l->storer = (storer){.target = &l->target,
                       .shaper = &l->shaper,
                       .attempts = &plan->attempts,
                       .invented_keys = &plan->invented_keys};
  l->transaction.task = t;

  if (r->format->open(r, plan->given)) load(l);
  plan->needs_survey |= l->shaper.converter.needs_survey;
  target_close(&l->target);
  transaction_end(&l->transaction);
  storer_end(&l->storer);
  reader_close(r);
}

bool table_import(task *t, const options *given, const reader_format *format) {
  import_plan plan = {.format = format, .given = given};
  if (!table_options_read(&plan.options, t, given)) return false;
  attempts_begin(&plan.attempts, t, plan.options.skips);
  do attempt(t, &plan);
  while (attempts_start_over(&plan.attempts));
  attempts_end(&plan.attempts);
  return !t->failure.code;
}
