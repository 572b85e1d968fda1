#include "survey.h"

#include "../../sql/affinity.h"
#include "../../sql/column_names.h"
#include "../numeral.h"

void survey_init(survey *s, reader *r, const table_options *o) {
  s->reader = r;
  s->options = o;
}

// Marks the columns that the option types makes numeric.
static void find_numeric(const survey *s, bool *is_numeric) {
  const reader *r = s->reader;
  for (size_t typed = 0; typed < s->options->typed_columns.count; typed++) {
    const char *name = option_text_at(s->options->typed_columns, typed);
    column_kind kind = column_kind_of(option_text_at(s->options->column_types, typed));
    for (int i = 0; i < r->columns; i++)
      if (names_resemble(r->names[i], name, strlen(name)))
        is_numeric[i] = kind == KIND_NUMBER || kind == KIND_REAL;
  }
}

// Whether conversion will reject the record, for a number such as 1.500 where the mark is a comma.
// A record that is skipped must sway no type.
static bool has_misfit(survey *s, const value *record, const bool *is_numeric) {
  decimal d;
  for (const value *v = record + 1; v < record_next(record); v++) {
    if (!is_numeric[v->column] || v->type != VALUE_TEXT) continue;
    if (!numeral_read(&d, v, '.') || !numeral_may_be_grouped(&d)) continue;
    s->columns[v->column].seen |= SEEN_MISFIT;
    return true;
  }
  return false;
}

static void add_dates(survey *s, const value *record) {
  for (const value *v = record + 1; v < record_next(record); v++) {
    date_evidence *e = &s->dates[v->column];
    if (v->type == VALUE_TEXT && (v->flags & FIELD_UNTYPED) && !e->is_closed)
      date_evidence_add(e, v, record->integer);
  }
}

static void read_records(survey *s) {
  reader *r = s->reader;
  task *t = r->task;
  const table_options *o = s->options;
  feed records = reader_feed(r);
  records.is_preview = true;
  failure first_skipped = {0};
  bool is_numeric[READER_MAX_COLUMNS] = {0};
  bool may_misfit = o->skips && o->decimal_mark == ',' && !o->thousands && r->has_fixed_columns;
  if (may_misfit) find_numeric(s, is_numeric);
  for (const batch *b; (b = feed_next(&records, t));) {
    FOR_EACH_RECORD (record, b) {
      if (record->flags)
        fail_at(o->skips ? &first_skipped : &t->failure, (failure_code)record->flags,
                record->integer, "%s", record[1].bytes);
      if (record->flags || (may_misfit && has_misfit(s, record, is_numeric))) continue;
      evidence_add_record(s->columns, record, o);
      if (s->dates) add_dates(s, record);
    }
  }
  feed_stop(&records);
  // No table can be made, and this says why.
  if (!r->columns && first_skipped.code) fail_with(&t->failure, &first_skipped);
}

// Lets a column that leaves no doubt about its decimal mark speak for the file.
static void note_marks(survey *s, unsigned seen) {
  if ((seen & SEEN_QUOTED_MARKS) && survey_trusts_quotes(s) && !s->marks_everything) return;
  if ((seen & (SEEN_ID | SEEN_NOT_ID)) == SEEN_ID) return;
  unsigned marks = seen & (SEEN_DOT | SEEN_COMMA | SEEN_TEXT);
  bool is_grouped = seen & SEEN_GROUPED;
  if (marks == SEEN_DOT) {
    s->has_decimal_dot = true;
    s->groups_with_decimal_dot |= is_grouped;
  } else if (marks == SEEN_COMMA && (s->reader->may_use_decimal_comma || is_grouped)) {
    s->has_decimal_comma = true;
    s->groups_with_decimal_comma |= is_grouped;
  }
}

bool survey_run(survey *s) {
  reader *r = s->reader;
  task *t = r->task;
  if (table_options_convert_dates(s->options))
    s->dates = arena_alloc(&t->memory, sizeof *s->dates * READER_MAX_COLUMNS);
  if (!task_ok(t)) return false;
  read_records(s);
  s->has_run = true;
  for (int i = 0; i < r->columns; i++) s->seen_anywhere |= s->columns[i].seen;
  s->marks_everything = !(s->seen_anywhere & SEEN_BARE);
  for (int i = 0; i < r->columns; i++) note_marks(s, s->columns[i].seen);
  if (s->has_decimal_comma && !s->options->decimal_mark)
    task_warn(t, "DECIMAL_GUESSED", 0,
              "the comma was taken for the decimal mark; the option decimal overrides this");
  return task_ok(t);
}

bool survey_trusts_quotes(const survey *s) {
  const reader *r = s->reader;
  return (r->marks_all_text || r->is_positional) && !(s->seen_anywhere & SEEN_BARE_TEXT);
}
