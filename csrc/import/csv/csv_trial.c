#include "csv_trial.h"

#include "../numeral.h"

typedef struct trial_run {
  csv_syntax syntax;
  struct source *source;
  char comment;
} trial_run;

static parse_result parse(void *context, batch *into, value *header) {
  trial_run *run = context;
  source *s = run->source;
  if (!run->comment || *s->next != run->comment)
    return csv_read_fields(&run->syntax, s, into, header);
  const char *end = csv_line_end(s->next, s->end);
  if (!s->is_last && s->end - end < 2) return PARSE_INCOMPLETE;
  return source_advance(s, end < s->end ? csv_after_line_end(end) : end) ? PARSE_DONE : PARSE_END;
}

static bool holds_delimiter(const value *field) {
  for (const char *c = CSV_USUAL_DELIMITERS; *c; c++)
    if (memchr(field->bytes, *c, field->size)) return true;
  return false;
}

static void count_fields(csv_trial *t, const value *fields, int count) {
  const int64_t numbers_before = t->numbers;
  t->fields += count;
  for (int i = 0; i < count; i++) {
    const value *field = &fields[i];
    if (field->flags & CSV_QUOTED) {
      t->quoted++;
      t->quoting_quotes += memchr(field->bytes, t->dialect.quote, field->size) != NULL;
      continue;
    }
    if (!field->size) continue;
    if (i && *field->bytes == ' ') t->spaced++;
    else if (i) t->unspaced++;
    if (numeral_is_number(field)) {
      t->numbers++;
      t->led_by_data += i == 0;
    } else {
      t->bare_texts++;
      t->mixed += holds_delimiter(field);
    }
  }
  t->with_data += t->numbers > numbers_before;
}

static void count_rows(csv_trial *t, trial_run *run, int64_t most) {
  int64_t rows_of_width[READER_MAX_COLUMNS + 1] = {0};
  source *s = run->source;
  batch b = {0};
  for (; t->rows < most; batch_clear(&b)) {
    // A sample ends with its window, which it shares with the real source and must not move.
    value header = {0};
    parse_result result = parse(run, &b, &header);
    if (result == PARSE_INCOMPLETE && most == INT64_MAX && source_more(s)) continue;
    if (result != PARSE_DONE) break;
    int count = (int)batch_count(&b);
    if (!header.integer || csv_is_blank(batch_values(&b), (size_t)count)) continue;
    t->rows++;
    t->faults += header.flags != 0;
    if (header.flags) continue;
    count_fields(t, batch_values(&b), count);
    t->split += count > 1;
    t->spanning += s->line > header.integer + 1;
    if (!t->first_width) {
      t->first_width = count;
      t->first_has_data = t->with_data > 0;
    }
    rows_of_width[count]++;
    if (count > 1 && (t->width == 1 || rows_of_width[count] >= rows_of_width[t->width]))
      t->width = count;
  }
  if (batch_failed(&b)) {
    failure_clear(&s->failure);
    fail_memory(&s->failure);
  }
  batch_free(&b);
  t->even = rows_of_width[t->width];
  t->faults += run->syntax.stray_quotes.count;
}

static csv_trial try_with_comment(csv_reader *c, csv_dialect d, trial_extent extent, char comment) {
  source *real = &c->text.source;
  source view = *real;
  csv_trial t = {.dialect = d, .width = 1};
  if (real->failure.code) return t;
  trial_run run = {{.dialect = d, .skips = true}, extent == TRY_ALL_ROWS ? real : &view, comment};
  count_rows(&t, &run, extent == TRY_ALL_ROWS ? INT64_MAX : LAYOUT_ROWS);
  failure *f = &run.source->failure;
  if (f->code == FAIL_LIMIT) {
    // Another dialect may do better, and if not, the import itself will get there.
    t.faults++;
    failure_clear(f);
  }
  if (extent == TRY_ALL_ROWS) csv_start_again(c);
  else fail_with(&real->failure, f);
  return t;
}

static csv_trial run_trial(csv_reader *c, csv_dialect d, trial_extent extent) {
  if (c->options.comment) return try_with_comment(c, d, extent, *c->options.comment);
  csv_trial t = try_with_comment(c, d, extent, CSV_USUAL_COMMENT);
  // Too little is left to judge by if the rows themselves start with #.
  return t.rows > 1 || t.width > 1 ? t : try_with_comment(c, d, extent, 0);
}

static bool is_same_dialect(csv_dialect a, csv_dialect b) {
  return a.delimiter == b.delimiter && a.quote == b.quote && a.escape == b.escape &&
         a.trims == b.trims;
}

csv_trial csv_try(csv_reader *c, csv_dialect d, trial_extent extent) {
  csv_trial *last = &c->last_trial;
  bool is_known = extent == TRY_FIRST_ROWS && last->rows && is_same_dialect(last->dialect, d);
  if (is_known && !c->text.source.failure.code) return *last;
  csv_trial t = run_trial(c, d, extent);
  // A trial of all rows reads the window anew, and it may then end elsewhere.
  *last = extent == TRY_FIRST_ROWS ? t : (csv_trial){0};
  return t;
}

int64_t csv_find_footer(csv_reader *c) {
  source *s = &c->text.source;
  const char comment = c->options.comment ? *c->options.comment : 0;
  trial_run run = {{.dialect = c->dialect, .skips = true}, s, comment};
  const uint64_t wanted = (uint64_t)c->options.skip_footer;
  buffer lines = {0}; // A ring of the last rows' lines.
  uint64_t rows = 0;
  batch b = {0};
  for (; !lines.failed && text_read_record(s, parse, &run, &b); batch_clear(&b)) {
    const value *record = batch_values(&b);
    int64_t line = record->integer;
    if (csv_is_blank(record + 1, record->size)) continue;
    if (rows < wanted) buffer_push(&lines, line);
    else buffer_items(&lines, int64_t)[rows % wanted] = line;
    rows++;
  }
  int64_t first = 0;
  if (lines.failed) fail_memory(&s->failure);
  else if (rows >= wanted) first = buffer_items(&lines, int64_t)[rows % wanted];
  buffer_free(&lines);
  batch_free(&b);
  csv_start_again(c);
  return first;
}

bool csv_makes_table(const csv_trial *t) {
  if (t->width == 1) return false;
  if (t->first_width > 1) return true;
  return (t->even > 1 || t->even * 2 >= t->rows) && t->split * 3 >= t->rows;
}
