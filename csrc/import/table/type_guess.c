#include "type_guess.h"

#include "amount.h"
#include "number_guess.h"

// Whether only a column without a type keeps all of the values as they are.
static bool is_mixed(unsigned seen) {
  if (seen & SEEN_BLOB)
    return seen & (SEEN_NUMBERS | SEEN_TEXT | SEEN_MISSING | SEEN_CODE | SEEN_EMPTY);
  if ((seen & (SEEN_TEXT | SEEN_MISSING)) && (seen & SEEN_TYPED)) return true;
  // These would make the column TEXT, where SQLite keeps only some digits of a double.
  unsigned risks = SEEN_CODE | SEEN_WIDE | SEEN_COMMA | SEEN_LONE_MARKS | SEEN_AMOUNT;
  return (seen & SEEN_DOUBLE) && (seen & risks);
}

// Whether all of the column stands in quotes that mean text.
static bool is_quoted_text(const survey *s, unsigned seen) {
  return survey_trusts_quotes(s) && !s->marks_everything && !(seen & SEEN_BARE);
}

// Where only some fields are quoted, the quotes say that they are text.
static bool has_quoted_numbers(const survey *s, unsigned seen) {
  if (!s->reader->has_fixed_columns || s->marks_everything) return false;
  // A program may quote a whole column for the sake of its commas.
  if (seen & SEEN_QUOTED_MARKS) return false;
  return seen & (SEEN_QUOTED_NUMBER | SEEN_EMPTY);
}

static const char *keep_text(const survey *s, const char *name, const char *code,
                             const example *cause, const char *reason) {
  task_warn(s->reader->task, code, cause->line, "column \"%.200s\" stays text: \"%s\" %s", name,
            cause->text, reason);
  return "TEXT";
}

// For a column with text or codes. Says what kept it from being numeric, if it came close.
static const char *explain_text(const survey *s, const evidence *e, const char *name) {
  if (!e->other.line || (e->seen & SEEN_STRING) || is_quoted_text(s, e->seen)) return "TEXT";
  value other = value_text(e->other.text);
  const char *currency = s->options->currency ? NULL : amount_find_currency(&other);
  // A plus alone is the mark of a phone number.
  if (currency && (*currency || *e->other.text != '+')) {
    const char *reason =
        arena_format(&s->reader->task->memory, "is an amount; currency: '%s' reads it", currency);
    return keep_text(s, name, "NUMBERS_AS_TEXT", &e->other, reason);
  }
  if (e->numbers <= e->others) return "TEXT";
  const char *reason =
      numeral_is_number(&other)
          ? "would not keep its digits as a number; the option types overrides this"
          : "is no number; the option nullText or types overrides this";
  return keep_text(s, name, "NUMBERS_AS_TEXT", &e->other, reason);
}

const char *type_guess(const survey *s, int column, const char *name) {
  const evidence *e = &s->columns[column];
  unsigned seen = e->seen;
  if (is_mixed(seen)) return "";
  if (seen & SEEN_BLOB) return "BLOB";
  if (seen & (SEEN_TEXT | SEEN_CODE)) return explain_text(s, e, name);
  if (!(seen & SEEN_NUMBERS) || has_quoted_numbers(s, seen)) return "TEXT";
  // The option currency is meant for the amounts, and other columns may hold phone numbers.
  if ((seen & SEEN_PHONE) && !(seen & (SEEN_NOT_ID | SEEN_REAL)))
    return keep_text(s, name, "NUMBERS_AS_TEXT", &e->doubtful,
                     "may be a phone number or an amount; the option types overrides this");

  number_guess numbers = number_guess_for(s, column);
  if (!numbers.is_settled && is_quoted_text(s, seen) && s->reader->may_use_decimal_comma)
    return "TEXT";
  if (!numbers.is_settled)
    return keep_text(s, name, "AMBIGUOUS_NUMBERS", &e->doubtful,
                     "may have a decimal mark or separators between its thousands; the options "
                     "decimal and thousands settle this");
  unsigned lone_point = numbers.point == '.' ? SEEN_LONE_DOT : SEEN_LONE_COMMA;
  bool has_fractions = seen & (SEEN_REAL | lone_point);
  if ((seen & SEEN_POWER) && !has_fractions)
    return keep_text(s, name, "NUMBERS_AS_TEXT", &e->doubtful,
                     "may be a code or a power of ten; the option types overrides this");
  if (!has_fractions) return "INTEGER";
  if (!(seen & SEEN_WIDE)) return "REAL";
  if (!e->wide.line) return "TEXT";
  return keep_text(s, name, "NUMBERS_AS_TEXT", &e->wide,
                   "would be rounded in a column of fractions; the option types overrides this");
}
