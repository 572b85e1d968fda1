#include "survey.h"

#include "../../sql/affinity.h"
#include "../../sql/column_names.h"
#include "../numeral.h"

enum {
  SEEN_INTEGER = 1 << 0,
  SEEN_WIDE = 1 << 1,        // An integer that no double holds.
  SEEN_REAL = 1 << 2,        // Whatever the decimal mark is.
  SEEN_DOT = 1 << 3,         // 1.5
  SEEN_DOT_GROUP = 1 << 4,   // 1.500
  SEEN_COMMA = 1 << 5,       // 1,5
  SEEN_COMMA_GROUP = 1 << 6, // 1,500
  SEEN_TEXT = 1 << 7,
  SEEN_CODE = 1 << 8, // Digits that a number would not keep.
  SEEN_BLOB = 1 << 9,
  SEEN_EMPTY = 1 << 10,
  SEEN_QUOTED_NUMBER = 1 << 11,
  SEEN_BARE = 1 << 12,      // A field without quotes.
  SEEN_TYPED = 1 << 13,     // A number that the format marks as one.
  SEEN_THOUSANDS = 1 << 14, // 1,234.5
  SEEN_DOUBLE = 1 << 15,    // A real that comes as one, and not as digits.
};
#define SEEN_DOTS (SEEN_DOT | SEEN_DOT_GROUP)
#define SEEN_COMMAS (SEEN_COMMA | SEEN_COMMA_GROUP)
#define SEEN_FRACTIONS (SEEN_REAL | SEEN_DOTS | SEEN_COMMAS)

ALWAYS_INLINE unsigned classify_number(const value *v) {
  decimal d;
  bool has_comma = !numeral_read(&d, v, '.');
  if (has_comma && !numeral_read(&d, v, ',')) {
    char last_mark = numeral_last_of_marks(v);
    if (!last_mark) return SEEN_TEXT;
    return SEEN_CODE | SEEN_THOUSANDS | (last_mark == ',' ? SEEN_COMMA : SEEN_DOT);
  }
  if (!numeral_is_plain(&d, v) || !numeral_is_exact(&d)) return SEEN_CODE;
  // A decimal comma may be the reason for the quotes.
  unsigned quoted = (v->flags & FIELD_MARKED) && !has_comma ? SEEN_QUOTED_NUMBER : 0;
  if (d.is_integer) return quoted | (numeral_fits_double(d.digits) ? SEEN_INTEGER : SEEN_WIDE);
  if (v->type == VALUE_DECIMAL ||
      !memchr(d.start, has_comma ? ',' : '.', (size_t)(d.end - d.start)))
    return quoted | SEEN_REAL;
  if (numeral_may_be_grouped(&d)) return quoted | (has_comma ? SEEN_COMMA_GROUP : SEEN_DOT_GROUP);
  return quoted | (has_comma ? SEEN_COMMA : SEEN_DOT);
}

ALWAYS_INLINE unsigned classify(const value *v, unsigned seen) {
  if (v->type == VALUE_NULL) return 0;
  if (v->type == VALUE_BLOB) return SEEN_BLOB;
  if (v->type == VALUE_INTEGER)
    return SEEN_TYPED | (integer_fits_double(v->integer) ? SEEN_INTEGER : SEEN_WIDE);
  if (v->type == VALUE_REAL) return SEEN_TYPED | SEEN_REAL | SEEN_DOUBLE;
  if (v->type == VALUE_DECIMAL) return classify_number(v) | SEEN_TYPED;
  if (!(v->flags & FIELD_UNTYPED)) return SEEN_TEXT;
  unsigned bare = v->flags & FIELD_MARKED ? 0 : SEEN_BARE;
  if (!v->size) return bare | SEEN_EMPTY;
  return bare | (seen & SEEN_TEXT ? 0 : classify_number(v));
}

void survey_init(survey *s, reader *r, const table_options *o) {
  s->reader = r;
  s->options = o;
  s->point = o->decimal_mark;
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
static bool has_misfit(const value *record, const bool *is_numeric) {
  decimal d;
  for (const value *v = record + 1; v < record_next(record); v++)
    if (is_numeric[v->column] && v->type == VALUE_TEXT && !numeral_read(&d, v, ',') &&
        numeral_read(&d, v, '.') && numeral_may_be_grouped(&d))
      return true;
  return false;
}

bool survey_run(survey *s) {
  reader *r = s->reader;
  task *t = r->task;
  bool skips = s->options->skips;
  feed records = reader_feed(r);
  records.is_preview = true;
  failure first_skipped = {0};
  bool is_numeric[READER_MAX_COLUMNS] = {0};
  bool may_misfit = skips && s->point == ',' && r->has_fixed_columns;
  if (may_misfit) find_numeric(s, is_numeric);
  for (const batch *b; (b = feed_next(&records, t));) {
    FOR_EACH_RECORD (record, b) {
      if (record->flags)
        fail_at(skips ? &first_skipped : &t->failure, (failure_code)record->flags, record->integer,
                "%s", record[1].bytes);
      if (record->flags || (may_misfit && has_misfit(record, is_numeric))) continue;
      for (const value *v = record + 1; v < record_next(record); v++)
        s->seen[v->column] |= (uint16_t)classify(v, s->seen[v->column]);
    }
  }
  feed_stop(&records);
  // No table can be made, and this says why.
  if (!r->columns && first_skipped.code) fail_with(&t->failure, &first_skipped);
  for (int i = 0; i < r->columns; i++) {
    s->seen_anywhere |= s->seen[i];
    s->has_decimal_comma |= (s->seen[i] & (SEEN_COMMA | SEEN_TEXT | SEEN_DOT)) == SEEN_COMMA;
  }
  s->marks_everything = !(s->seen_anywhere & SEEN_BARE);
  s->has_decimal_comma &= r->may_use_decimal_comma && !s->point;
  if (s->has_decimal_comma)
    task_warn(t, "DECIMAL_GUESSED", 0,
              "the comma was taken for the decimal mark; the option decimal overrides this");
  return task_ok(t);
}

char survey_point(const survey *s, int column) {
  if (s->point) return s->point;
  // Coordinates, for one, often keep their dots in such a file.
  return s->has_decimal_comma && (s->seen[column] & (SEEN_DOT | SEEN_COMMAS)) != SEEN_DOT ? ','
                                                                                          : '.';
}

const char *survey_type(const survey *s, int column, const char *name) {
  unsigned seen = s->seen[column], numbers = seen & (SEEN_INTEGER | SEEN_WIDE | SEEN_FRACTIONS);
  if (seen & SEEN_BLOB)
    return numbers || (seen & (SEEN_TEXT | SEEN_CODE | SEEN_EMPTY)) ? "" : "BLOB";
  if ((seen & SEEN_TEXT) && (seen & SEEN_TYPED)) return "";
  // These would make the column TEXT, where SQLite keeps only some digits of a double.
  if ((seen & SEEN_DOUBLE) && (seen & (SEEN_CODE | SEEN_WIDE | SEEN_COMMAS))) return "";
  if ((seen & (SEEN_THOUSANDS | SEEN_TEXT)) == SEEN_THOUSANDS)
    task_warn(s->reader->task, "AMBIGUOUS_NUMBERS", 0,
              "column \"%s\" stays text: its numbers have separators between the thousands", name);
  if (!numbers || (seen & (SEEN_TEXT | SEEN_CODE)) ||
      ((seen & SEEN_WIDE) && (seen & SEEN_FRACTIONS)))
    return "TEXT";
  // Where only some fields are quoted, the quotes say that they are text.
  bool quotes_mean_text = s->reader->has_fixed_columns && !s->marks_everything;
  if (quotes_mean_text && (seen & (SEEN_QUOTED_NUMBER | SEEN_EMPTY))) return "TEXT";
  if (!(seen & (survey_point(s, column) == ',' ? SEEN_DOTS : SEEN_COMMAS)))
    return seen & SEEN_FRACTIONS ? "REAL" : "INTEGER";
  if (!s->point)
    task_warn(s->reader->task, "AMBIGUOUS_NUMBERS", 0,
              "column \"%s\" stays text: its commas or dots may be decimal marks or separators; "
              "the option decimal settles this",
              name);
  return "TEXT";
}
