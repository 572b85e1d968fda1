#include "convert.h"

#include <math.h>
#include <stdlib.h>

#include "amount.h"
#include "words.h"

bool convert_begin(converter *c, const survey *found, const target *to) {
  task *t = to->task;
  const reader *r = found->reader;
  c->reader = r;
  c->survey = found;
  c->guesses = found->options->types != TYPES_ALL_TEXT;
  c->empty_is_null = found->marks_everything && !to->exists;
  size_t count = r->has_fixed_columns ? (size_t)r->columns + 1 : READER_MAX_COLUMNS;
  c->columns = calloc(count, sizeof *c->columns);
  if (!c->columns) return fail_memory(&t->failure);
  for (int i = 0; found->dates && i < r->columns; i++)
    c->date_orders[i] =
        (uint8_t)date_guess_order(&found->dates[i], found->options->dates, t, r->names[i]);
  return task_ok(t);
}

void convert_end(converter *c) { free(c->columns); }

void convert_plan(converter *c, int input, const target_column *to) {
  conversion *column = &c->columns[input];
  column->to = to;
  column->numbers = number_guess_for(c->survey, input);
  column->watches_dates = c->guesses && c->survey->options->dates == DATES_UNSAID;
}

static void note(conversion *column, outcome what, const value *v, int64_t line) {
  column->outcomes[what].count++;
  example_keep(&column->outcomes[what].first, v, line);
}

static bool is_bare(const value *v) { return v->flags == FIELD_UNTYPED; }

static bool is_untyped(const value *v) {
  return v->type == VALUE_TEXT && (v->flags & FIELD_UNTYPED);
}

static bool means_null(const converter *c, const value *v) {
  if (v->size || !(v->flags & FIELD_UNTYPED)) return false;
  return c->empty_is_null || !(v->flags & FIELD_MARKED);
}

ALWAYS_INLINE void store_number(converter *c, const conversion *column, value *v, const decimal *d,
                                int64_t line) {
  *v = numeral_value(d);
  bool is_rounded = v->type == VALUE_INTEGER
                        ? column->to->kind == KIND_REAL && !numeral_fits_double(d->digits)
                        : !numeral_is_exact(d);
  if (is_rounded) tally_add(&c->rounded, line);
}

static bool read_amount(const converter *c, amount *a, const value *v, char point) {
  const table_options *o = c->survey->options;
  return amount_read(a, v, &(amount_style){point, o->thousands, o->currency});
}

static bool to_amount(converter *c, conversion *column, value *v, int64_t line) {
  const number_guess *numbers = &column->numbers;
  char other_point = numbers->point == '.' ? ',' : '.';
  amount a, other;
  if (!read_amount(c, &a, v, numbers->point)) {
    if (!c->survey->has_run && read_amount(c, &other, v, other_point)) c->needs_survey = true;
    return false;
  }
  if (!c->survey->has_run) c->needs_survey = true;
  if (!numbers->reads_amounts) return false;
  if (a.separator == other_point && !numbers->reads_lone_mark &&
      read_amount(c, &other, v, other_point))
    return false;
  if (a.separator && !c->survey->options->thousands) note(column, OUTCOME_UNGROUPED, v, line);
  if (numbers->doubts_dot && !a.number.is_integer) note(column, OUTCOME_DOT_DOUBTED, v, line);
  store_number(c, column, v, &a.number, line);
  return true;
}

// Converts what people write for a number. Returns false if the field is nothing of the kind.
static bool guess_number(converter *c, conversion *column, value *v, int64_t line) {
  if (!c->guesses || !is_untyped(v) || column->to->purpose == FOR_OTHER) return false;
  bool is_quoted = v->flags & FIELD_MARKED;
  bool truth;
  if (column->to->purpose == FOR_TRUTH && word_read_truth(v, &truth)) {
    if (is_quoted && survey_trusts_quotes(c->survey)) {
      // Only the whole input shows whether its quotes mark text.
      if (!c->survey->has_run) c->needs_survey = true;
      return false;
    }
    *v = value_integer(truth);
    return true;
  }
  if (!is_quoted && !c->survey->options->null_texts.count && word_means_missing(v)) {
    note(column, OUTCOME_MISSING, v, line);
    *v = value_null();
    return true;
  }
  return to_amount(c, column, v, line);
}

// For a field in a numeric column that is no plain number with the column's decimal mark.
static bool convert_other(converter *c, conversion *column, value *v, int64_t line) {
  if (guess_number(c, column, v, line)) return true;
  decimal d;
  // SQLite reads a dot as a decimal point whatever we say.
  if (numeral_read(&d, v, '.')) return !is_untyped(v) || !numeral_may_be_grouped(&d);
  amount a;
  bool is_number = numeral_read(&d, v, ',') || numeral_last_of_marks(v);
  if (!is_number && column->to->purpose == FOR_OTHER) return true;
  is_number = is_number || read_amount(c, &a, v, '.') || read_amount(c, &a, v, ',');
  note(column, is_number ? OUTCOME_LEFT_NUMBER : OUTCOME_LEFT_TEXT, v, line);
  return true;
}

// Whether 1.200 calls for a warning. In a column of integers it takes less.
ALWAYS_INLINE bool doubts_dot(const converter *c, const conversion *column, const value *v,
                              const decimal *d) {
  if (!column->numbers.doubts_dot && column->to->purpose != FOR_INTEGERS) return false;
  const table_options *o = c->survey->options;
  if (!is_untyped(v) || o->decimal_mark || o->thousands || column->numbers.point != '.')
    return false;
  if (!numeral_may_be_grouped(d)) return false;
  return column->numbers.doubts_dot || !survey_trusts_quotes(c->survey) || d->end[-1] == '0';
}

// For a numeric column. Text that is no number stays as it is.
ALWAYS_INLINE bool to_number(converter *c, conversion *column, value *v, char point, int64_t line) {
  decimal d;
  if (means_null(c, v)) {
    tally_add(&c->nulled, line);
    v->type = VALUE_NULL;
    return true;
  }
  if (!numeral_read(&d, v, point)) return convert_other(c, column, v, line);
  if (!d.is_integer && doubts_dot(c, column, v, &d)) note(column, OUTCOME_DOT_DOUBTED, v, line);
  bool is_string = v->type == VALUE_TEXT && (v->flags & FIELD_LITERAL);
  if ((is_string || column->to->purpose == FOR_OTHER) && !numeral_is_plain(&d, v))
    note(column, OUTCOME_CODE_LOST, v, line);
  store_number(c, column, v, &d, line);
  return true;
}

static bool may_be_encoded_blob(const converter *c, const value *v) {
  if (v->type != VALUE_TEXT || (v->flags & FIELD_LITERAL)) return false;
  return !(is_bare(v) && c->reader->marks_all_text);
}

// For a column that keeps any value as it is given: a number is one only if that loses nothing.
static void to_plain_number(converter *c, conversion *column, value *v, char point, int64_t line) {
  decimal d;
  if (!is_bare(v) && v->type != VALUE_DECIMAL) return;
  if (!numeral_read(&d, v, point) || !numeral_is_plain(&d, v) || !numeral_is_exact(&d)) return;
  if (!d.is_integer && doubts_dot(c, column, v, &d)) note(column, OUTCOME_DOT_DOUBTED, v, line);
  *v = numeral_value(&d);
}

static bool to_date(batch *b, size_t index, date_order order) {
  // Reserving may move the batch's bytes, so the field is read afterwards.
  char *start = batch_reserve(b, DATE_BYTES);
  value *v = batch_values(b) + index;
  date d;
  if (!start || !date_read(&d, v) || d.is_iso || !date_exists(&d, order)) return false;
  char *end = date_format(start, &d, order);
  v->bytes = start;
  v->size = (uint32_t)(end - start);
  buffer_commit(&b->bytes, end);
  return true;
}

// For a TEXT column, where SQLite would keep only 15 digits.
static void spell_real(batch *b, size_t index) {
  char *start = batch_reserve(b, NUMBER_MAX);
  value *v = batch_values(b) + index;
  if (!start || isnan(v->real)) return;
  char *end = number_format_real(start, v->real);
  v->type = VALUE_TEXT;
  v->bytes = start;
  v->size = (uint32_t)(end - start);
  buffer_commit(&b->bytes, end);
}

// Stops at the first field that is no date or is in ISO form, so clean columns cost nothing.
static void watch_dates(const converter *c, conversion *column, const value *v, int64_t line) {
  bool may_be_ours =
      (v->flags & FIELD_MARKED) && survey_trusts_quotes(c->survey) && !c->survey->marks_everything;
  if (!is_untyped(v) || may_be_ours) {
    column->watches_dates = false;
    return;
  }
  date_evidence *e = &column->dates;
  date_evidence_add(e, v, line);
  column->watches_dates = !e->others && (e->first.line || !e->dates);
}

bool convert_field(converter *c, batch *b, size_t index, int64_t line) {
  value *v = batch_values(b) + index;
  conversion *column = &c->columns[v->column];
  column_kind kind = column->to->kind;
  if (kind == KIND_REAL && v->type == VALUE_INTEGER && !integer_fits_double(v->integer))
    tally_add(&c->rounded, line);
  if (kind == KIND_TEXT && v->type == VALUE_REAL) {
    spell_real(b, index);
    return true;
  }
  if (v->type != VALUE_TEXT && v->type != VALUE_DECIMAL) return true;
  if (column->watches_dates) watch_dates(c, column, v, line);
  date_order order = (date_order)c->date_orders[v->column];
  if (order != ORDER_NONE && is_untyped(v) && to_date(b, index, order)) return true;
  if (kind == KIND_TEXT) {
    column->is_verbatim = !column->watches_dates && order == ORDER_NONE;
    return true;
  }
  char point = v->type == VALUE_DECIMAL ? '.' : column->numbers.point;
  if (kind == KIND_NUMBER || kind == KIND_REAL) return to_number(c, column, v, point, line);
  bool is_blob = kind == KIND_BLOB && may_be_encoded_blob(c, v) &&
                 reader_decode_blob(b, index, c->reader->blobs);
  if (!is_blob) to_plain_number(c, column, v, point, line);
  return true;
}
