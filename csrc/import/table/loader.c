#include "loader.h"

#include <stdlib.h>

#include "../../sql/column_names.h"
#include "clearing.h"
#include "creation.h"
#include "selection.h"
#include "storer.h"

#define MOST_BLANK_BYTES 65536 // A longer input is taken to say something.

typedef struct loader {
  struct task *task;
  table_part *part;
  struct group *group;
  const table_options *options;
  struct reader *reader;
  struct target target;
  struct survey survey;
  struct shaper shaper;
  struct storer storer;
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

static bool may_add_columns(const loader *l) {
  if (!l->target.exists || l->options->extra_columns != EXTRA_ADDED) return false;
  return !l->reader->has_fixed_columns || creation_has_extra(&l->target, l->reader);
}

// A survey finds new columns and their types, the decimal mark and the order of dates.
static bool needs_survey(const loader *l) {
  const reader *r = l->reader;
  if (l->part->needs_survey || table_options_convert_dates(l->options)) return true;
  if (may_add_columns(l)) return true;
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

static bool fit_table(loader *l) {
  target *to = &l->target;
  if (to->exists) return !may_add_columns(l) || creation_add_columns(to, &l->survey);
  if (!creation_make_table(to, &l->survey)) return false;
  return !l->part->cleared_schema || clearing_check_children(to);
}

// Whether the input, which has been read to its end, holds only white space and a byte order mark.
static bool is_blank(task *t, const byte_input *input) {
  if (!input->position) return true;
  // A pipe has no size, and cannot be read again.
  if (!input->size || input->position > MOST_BLANK_BYTES) return false;
  byte_input again = *input;
  buffer bytes = {0};
  if (byte_input_seek(&again, 0, &t->failure))
    byte_input_read(&again, &bytes, (size_t)input->position, &t->failure);
  bool has_text = strspn(buffer_text(&bytes), " \t\r\n\xef\xbb\xbf") < bytes.size;
  t->memory.failed |= bytes.failed;
  buffer_free(&bytes);
  return task_ok(t) && !has_text;
}

// A message of one line reads as a header, but names none of the table's old columns.
static bool has_foreign_header(const loader *l) {
  const table_part *part = l->part;
  for (int place = 0; place < l->shaper.width; place++) {
    const char *name = l->target.names[l->shaper.columns[place]];
    if (names_match(part->cleared_names, part->cleared_count, name) >= 0) return false;
  }
  return l->shaper.width > 0;
}

// A download that failed must not cost a table its rows.
static void refuse_empty_refresh(const loader *l) {
  const reader *r = l->reader;
  const target *to = &l->target;
  bool has_records = l->group->next_number > l->part->first_number;
  bool lacks_header = r->has_fixed_columns && !r->columns;
  if (!has_records && (lacks_header || is_blank(l->task, r->input)))
    fail(&l->task->failure, FAIL_MALFORMED,
         "the input is empty, without even a header, so %s keeps its rows", to->name);
  if (!has_records && (r->has_stray_text || has_foreign_header(l)))
    fail(&l->task->failure, FAIL_MALFORMED,
         "the input has text but no rows, as an error page would, so %s keeps its rows", to->name);
  if (has_records && !query_integer(l->task, "SELECT 1 FROM \"%w\".\"%w\"", to->schema, to->name))
    fail(&l->task->failure, FAIL_CONSTRAINT,
         "every row of the input was skipped or ignored, so %s keeps its rows; without the options "
         "onError and onConflict, the error says why",
         to->name);
  if (has_records && !l->storer.has_met_field)
    fail(&l->task->failure, FAIL_MALFORMED,
         "no row of the input gives any column of %s, so it keeps its rows", to->name);
}

static void check_refresh(const loader *l) {
  if (!l->part->cleared_schema || !task_ok(l->task)) return;
  refuse_empty_refresh(l);
  clearing_check_invented(&l->target, &l->part->invented_keys, l->group->attempts);
}

static void report_table(const loader *l) {
  const target *to = &l->target;
  part_report *report = l->part->report;
  report->bytes = shared_load(&l->task->bytes);
  report->table = to->name;
  report->is_new = !to->exists;
  report->columns = arena_alloc(&l->task->memory, sizeof(report_column) * (size_t)to->count);
  report->column_count = report->columns ? to->count : 0;
  for (int i = 0; i < report->column_count; i++)
    report->columns[i] = (report_column){to->columns[i].name, to->columns[i].type};
}

static void load(loader *l) {
  reader *r = l->reader;
  if (!target_find(&l->target, l->part->cleared_schema)) return;
  target_warn_of_unused_options(&l->target);
  if (l->group->is_one_table) l->group->transaction.schema = l->target.schema;
  r->expected_names = selection_expected_names(l->task, l->options, l->target.names);
  if (!begin_pass(r)) return;
  if (needs_survey(l) && !take_survey(l)) return;
  bool knows_columns = r->has_fixed_columns || !l->target.exists;
  if (knows_columns && !selection_check(l->options, r, false)) return;
  if (!group_begin(l->group) || !fit_table(l)) return;
  if (!shaper_begin(&l->shaper, r, &l->target, &l->survey)) return;
  storer_run(&l->storer);
  byte_input_check_rest(r->input, l->task);
  if (!knows_columns) selection_check(l->options, r, true);
  check_refresh(l);
  r->format->report(r);
  shaper_report(&l->shaper);
  report_table(l);
}

void loader_run(task *t, table_part *part, group *g) {
  // Not in the task's arena, where a thousand parts would add up.
  loader *l = calloc(1, sizeof *l);
  reader *r = l ? reader_create(part->format, t) : NULL;
  if (!r) {
    free(l);
    fail_memory(&t->failure);
    return;
  }
  r->skips = part->options.skips;
  l->task = t;
  l->part = part;
  l->group = g;
  l->options = &part->options;
  l->reader = r;
  l->target.task = t;
  l->target.options = l->options;
  l->target.is_not_in_main = !g->is_one_table && table_list_main_lacks(&g->views, t, l->options);
  survey_init(&l->survey, r, l->options);
  storer_init(&l->storer, &l->target, &l->shaper, part, g);
  *part->report = (part_report){0};

  if (r->format->open(r, part->given)) load(l);
  part->needs_survey |= l->shaper.converter.needs_survey;
  convert_end(&l->shaper.converter);
  target_close(&l->target);
  reader_close(r);
  free(l);
}
