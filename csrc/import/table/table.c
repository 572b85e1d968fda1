#include "table.h"

#include "../csv/csv_fields.h"
#include "../input.h"
#include "storer.h"

// One attempt at an import.
typedef struct loader {
  struct task *task;
  const reader_format *format;
  struct reader *reader;
  struct target target;
  struct survey survey;
  struct shaper shaper;
  struct storer storer;
  struct transaction transaction;
} loader;

static bool begin_pass(loader *l) {
  return l->format->begin(l->reader) || fail_with(&l->task->failure, &l->reader->source.failure);
}

static bool needs_survey(const loader *l) {
  const reader *r = l->reader;
  if (!l->target.exists) return !r->has_fixed_columns || !options_is(r->options, "types", "text");
  for (int i = 0; r->may_use_decimal_comma && !l->survey.point && i < l->target.count; i++)
    if (l->target.columns[i].kind != KIND_TEXT) return true;
  return false;
}

static bool take_survey(loader *l) {
  source *input = &l->reader->source;
  if (!survey_run(&l->survey, l->format->parse, l->storer.attempts->skips)) return false;
  return source_rewind(input) ? begin_pass(l) : fail_with(&l->task->failure, &input->failure);
}

static const char *insert_verb(const options *o) {
  if (options_is(o, "onConflict", "ignore")) return "INSERT OR IGNORE";
  return options_is(o, "onConflict", "replace") ? "INSERT OR REPLACE" : "INSERT";
}

static void load(loader *l) {
  reader *r = l->reader;
  if (!import_open(&r->source, l->task, r->options) || !target_find(&l->target, r->options)) return;
  l->transaction.schema = l->target.schema;
  r->expected_names = l->target.names;
  survey_init(&l->survey, r);
  if (!begin_pass(l) || (needs_survey(l) && !take_survey(l)) || !transaction_begin(&l->transaction))
    return;
  if (!l->target.exists && !target_create(&l->target, &l->survey)) return;
  l->shaper.reader = r;
  l->shaper.parse = l->format->parse;
  l->shaper.target = &l->target;
  l->shaper.survey = &l->survey;
  if (!shaper_begin(&l->shaper)) return;
  l->storer.target = &l->target;
  l->storer.shaper = &l->shaper;
  l->storer.verb = insert_verb(r->options);
  storer_run(&l->storer, &l->transaction);
  source_warn(&r->source, l->task);
  l->format->report(r);
  shaper_report(&l->shaper);
}

static void attempt(task *t, const options *o, const reader_format *format, attempts *tries,
                    invented_keys *invented) {
  loader *l = arena_alloc(&t->memory, sizeof *l);
  reader *r = arena_alloc(&t->memory, format->size);
  if (!l || !r) return;
  l->task = l->target.task = l->transaction.task = r->task = t;
  l->format = format;
  l->reader = r;
  l->storer.attempts = tries;
  l->storer.invented_keys = invented;
  r->options = o;
  r->source.limit = (size_t)options_integer(o, "maxRecordBytes", CSV_RECORD_BYTES);
  r->source.limit_advice =
      "a quote may be missing, or else the option maxRecordBytes raises the limit";
  load(l);
  target_close(&l->target);
  transaction_end(&l->transaction);
  if (l->storer.task) keys_end(&l->storer.keys);
  source_close(&r->source);
  arena_free(&r->memory);
}

bool table_import(task *t, const options *o, const reader_format *format) {
  attempts tries;
  invented_keys invented = {0};
  attempts_begin(&tries, t, options_integer(o, "skips", false));
  do attempt(t, o, format, &tries, &invented);
  while (attempts_start_over(&tries));
  attempts_end(&tries);
  return !t->failure.code;
}
