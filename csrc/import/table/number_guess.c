#include "number_guess.h"

// Whether quotes say that the column's amounts are text, and no option says otherwise.
static bool has_quoted_text(const survey *s, unsigned seen) {
  const table_options *o = s->options;
  if (o->thousands || o->currency || o->decimal_mark == ',') return false;
  return (seen & SEEN_QUOTED_MARKS) && survey_trusts_quotes(s);
}

static bool has_only_ids(const survey *s, unsigned seen) {
  if (s->options->thousands || (seen & (SEEN_NOT_ID | SEEN_LONE_MARKS))) return false;
  return seen & SEEN_ID;
}

// 1.200 beside 350: no program writes fractions so, padded in one row and not in the next.
static bool dot_looks_like_separator(const survey *s, unsigned seen) {
  unsigned signs = SEEN_LAST_ZERO | SEEN_INTEGER;
  return (seen & signs) == signs && !s->has_decimal_dot;
}

static char choose_point(const survey *s, unsigned seen) {
  if (s->options->decimal_mark) return s->options->decimal_mark;
  if (has_quoted_text(s, seen) && !s->marks_everything) return '.';
  // Coordinates, for one, often keep their dots in a file of decimal commas.
  if ((seen & (SEEN_DOT | SEEN_COMMA)) == SEEN_DOT) return '.';
  if (s->has_decimal_comma) return ',';
  bool has_only_lone_dots = (seen & (SEEN_LONE_MARKS | SEEN_DOT)) == SEEN_LONE_DOT;
  if (has_only_lone_dots && s->reader->may_use_decimal_comma && dot_looks_like_separator(s, seen))
    return ',';
  return '.';
}

// Whether 1,200 means 1200 where the decimal mark is a dot.
static bool lone_comma_separates(const survey *s, unsigned seen) {
  if (s->options->decimal_mark || (seen & SEEN_DOT)) return true;
  if (seen & SEEN_LONE_DOT) return false;
  if (s->groups_with_decimal_dot) return true;
  return !s->reader->may_use_decimal_comma && (s->has_decimal_dot || s->options->currency);
}

// Whether 1.200 means 1200 where the decimal mark is a comma. It takes more to show this, since
// programs write a decimal dot in any country.
static bool lone_dot_separates(const survey *s, unsigned seen) {
  if (s->options->thousands) return true;
  if (seen & SEEN_MISFIT) return false;
  if (seen & SEEN_COMMA) return (seen & SEEN_GROUPED) || !s->options->decimal_mark;
  return s->groups_with_decimal_comma && !s->has_decimal_dot;
}

static bool doubts_dot(const survey *s, unsigned seen) {
  if (s->options->decimal_mark || s->has_decimal_dot) return false;
  if ((seen & (SEEN_LONE_DOT | SEEN_DOT)) != SEEN_LONE_DOT) return false;
  if (dot_looks_like_separator(s, seen) || (seen & SEEN_AMOUNT)) return true;
  bool may_be_ours = survey_trusts_quotes(s) && !(seen & (SEEN_LAST_ZERO | SEEN_QUOTED_NUMBER));
  return s->reader->may_use_decimal_comma && !may_be_ours;
}

number_guess number_guess_for(const survey *s, int column) {
  unsigned seen = s->columns[column].seen;
  number_guess g = {.point = choose_point(s, seen)};
  bool has_dot = g.point == '.';
  bool has_other_point = seen & (has_dot ? SEEN_COMMA : SEEN_DOT);
  bool has_lone_mark = seen & (has_dot ? SEEN_LONE_COMMA : SEEN_LONE_DOT);
  g.reads_amounts = !has_other_point && !has_quoted_text(s, seen) && !has_only_ids(s, seen);
  if (g.reads_amounts)
    g.reads_lone_mark = has_dot ? lone_comma_separates(s, seen) : lone_dot_separates(s, seen);
  g.doubts_dot = has_dot && doubts_dot(s, seen);
  g.is_settled = !has_other_point && (g.reads_amounts || !(seen & SEEN_AMOUNT)) &&
                 (g.reads_lone_mark || !has_lone_mark);
  return g;
}
