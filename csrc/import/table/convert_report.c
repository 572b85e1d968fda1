// The warnings of what conversion guessed, changed or left.
#include "amount.h"
#include "convert.h"

static const struct {
  const char *code, *event, *remedy;
} wordings[OUTCOMES] = {
    [OUTCOME_UNGROUPED] = {"THOUSANDS_GUESSED", "was read as a number with separated thousands",
                           "the option thousands overrides this"},
    [OUTCOME_DOT_DOUBTED] = {"DECIMAL_GUESSED", "was read with a decimal dot",
                             "the option thousands or decimal settles this"},
    [OUTCOME_MISSING] = {"NULL_GUESSED", "was taken for a missing number and stored as NULL",
                         "the option nullText overrides this"},
    [OUTCOME_CODE_LOST] = {"TYPE_IS_NUMERIC",
                           "became a number, as SQLite takes that type for numeric",
                           "a TEXT column keeps it as written"},
    [OUTCOME_LEFT_NUMBER] = {"AMBIGUOUS_NUMBERS", "was stored as text",
                             "the options decimal and thousands name its marks"},
    [OUTCOME_LEFT_TEXT] = {"TEXT_IN_NUMBERS", "is no number and was stored as text",
                           "a TEXT column suits it, or the option nullText if it means NULL"},
};

static const char *remedy_for(outcome what, const example *first, task *t) {
  value field = value_text(first->text);
  const char *currency = what == OUTCOME_LEFT_TEXT ? amount_find_currency(&field) : NULL;
  if (!currency) return wordings[what].remedy;
  return arena_format(&t->memory, "currency: '%s' reads it", currency);
}

static void report_column(const conversion *column, task *t) {
  for (int what = 0; what < OUTCOMES; what++) {
    const example *first = &column->outcomes[what].first;
    if (!first->line) continue;
    task_warn(t, wordings[what].code, first->line,
              "\"%s\" in the %.40s column \"%.200s\" %s (%lld); %s", first->text,
              *column->to->type ? column->to->type : "untyped", column->to->name,
              wordings[what].event, (long long)column->outcomes[what].count,
              remedy_for((outcome)what, first, t));
  }
  date_suggest_option(&column->dates, t, column->to->name);
}

void convert_report(const converter *c, task *t) {
  tally_warn(
      &c->rounded, t, "NUMBERS_ROUNDED",
      "numbers were rounded to fit a numeric column (%lld); a TEXT column keeps every digit");
  tally_warn(
      &c->nulled, t, "EMPTY_AS_NULL",
      "empty text in a numeric column was stored as NULL (%lld); the option types overrides this");
  for (int i = 0; i < c->reader->columns; i++)
    if (c->columns[i].to) report_column(&c->columns[i], t);
}
