// Chooses the delimiter: each candidate gets a trial, and the criteria rank those that make a
// table.
#include "csv_trial.h"

#define RARE_DELIMITERS " :"
#define PERCENT 100

// Each criterion is higher for the better delimiter.
typedef int64_t (*criterion)(const csv_trial *);

// It splits many rows into one number of fields, with quotes that make sense. The first row counts
// most, since a header seldom holds a delimiter by chance.
static int64_t evenness(const csv_trial *t) {
  const int64_t first_row_bonus = 60;
  int64_t percent = PERCENT * (t->even + t->split - t->faults) / t->rows;
  return t->first_width > 1 ? percent + first_row_bonus : percent;
}

// It leaves no other delimiter in the fields. Text rarely has a tab in every line.
static int64_t cleanness(const csv_trial *t) { return !t->mixed || t->dialect.delimiter == '\t'; }

static int64_t quoted_fields(const csv_trial *t) { return t->quoted; }

// A comma with a space after it is more likely punctuation.
static int64_t tightness(const csv_trial *t) { return !t->spaced || t->unspaced || t->numbers; }

// A list inside a field leaves one field mixed. Split at the list's own mark, the row has two.
static int64_t nesting(const csv_trial *t) { return -t->mixed; }

static int64_t share_of_numbers(const csv_trial *t) { return PERCENT * t->numbers / t->fields; }

static int64_t width(const csv_trial *t) { return t->width; }

// The first that tells two candidates apart decides.
static const criterion criteria[] = {evenness, cleanness,        quoted_fields, tightness,
                                     nesting,  share_of_numbers, width};

static int64_t compare(const csv_trial *a, const csv_trial *b) {
  for (size_t i = 0; i < COUNT_OF(criteria); i++)
    if (criteria[i](a) != criteria[i](b)) return criteria[i](a) - criteria[i](b);
  return 0;
}

static bool proves_colon(const csv_trial *t) {
  const int parts_of_time = 3;
  if (t->first_has_data) return t->width > parts_of_time && t->bare_texts * 2 > t->fields;
  bool may_be_times = t->width <= parts_of_time && t->bare_texts <= t->first_width;
  return !may_be_times;
}

// Names, addresses and times hold spaces and colons, so these must show more than even rows.
static bool proves_rare_delimiter(const csv_trial *t) {
  const int64_t rows_per_damaged_row = 10;
  if (t->width == 1 || t->first_width < t->width - 1 || t->first_width == 1) return false;
  if (csv_trial_damage(t) * rows_per_damaged_row > t->rows) return false;
  if (t->quoted >= t->rows) return true;
  if (t->rows < 2 || t->with_data < t->rows - 1) return false;
  if (t->dialect.delimiter == ':') return proves_colon(t);
  bool is_mostly_numbers = t->numbers * 2 > t->fields;
  if (t->first_has_data) return is_mostly_numbers;
  return is_mostly_numbers || t->width > 2 || t->led_by_data == t->rows - 1;
}

static csv_trial try_delimiter(csv_reader *c, char delimiter) {
  csv_dialect d = csv_sample_quoting(c, csv_given_dialect(&c->options, delimiter));
  csv_trial t = csv_try(c, d, TRY_FIRST_ROWS);
  if (delimiter != ' ' || c->options.trim != CSV_GUESSED) return t;
  d.trims = true;
  csv_trial aligned = csv_try(c, d, TRY_FIRST_ROWS);
  bool has_nulls = !t.bare_texts && t.quoted && t.even == t.rows;
  return aligned.even >= t.even && aligned.fields < t.fields && !has_nulls ? aligned : t;
}

static bool occurs(const source *s, char c) {
  return memchr(s->next, c, (size_t)(s->end - s->next));
}

// Any mark between two quoted names, as in "a"~"b", or else 0.
static char mark_between_names(const source *s) {
  if (*s->next != '"') return 0;
  const char *p = s->next + 1;
  while ((p = strchr(p, '"')) && p[1] == '"') p += 2;
  return p && p[1] && strchr("~^!#$%&*/<=>?@_`\x01\x1e\x1f :", p[1]) && p[2] == '"' ? p[1] : 0;
}

static const char *describe(char delimiter) {
  static const char *const names[] = {"commas", "semicolons", "tabs", "pipes"};
  const char *usual = CSV_USUAL_DELIMITERS;
  return names[strchr(usual, delimiter) - usual];
}

csv_dialect csv_guess_delimiter(csv_reader *c) {
  source *s = &c->text.source;
  csv_trial best = {0};
  char rival = 0;
  for (const char *candidate = CSV_USUAL_DELIMITERS; *candidate; candidate++) {
    if (!occurs(s, *candidate)) continue;
    csv_trial t = try_delimiter(c, *candidate);
    if (!csv_makes_table(&t)) continue;
    int64_t lead = best.rows ? compare(&t, &best) : 1;
    if (lead == 0) rival = *candidate;
    if (lead <= 0) continue;
    best = t;
    rival = 0;
  }
  if (rival)
    fail_at(&s->failure, FAIL_AMBIGUOUS, s->line,
            "both %s and %s split the rows evenly; choose one with the option delimiter",
            describe(best.dialect.delimiter), describe(rival));
  bool is_convincing = best.rows && best.first_width > 1 && best.faults * 2 < best.rows;
  const char mark = mark_between_names(s);
  const char others[] = {mark, 0};
  for (const char *rare = mark ? others : RARE_DELIMITERS; *rare && !is_convincing; rare++) {
    if (!occurs(s, *rare)) continue;
    csv_trial t = try_delimiter(c, *rare);
    bool is_proven = mark ? t.width > 1 && !t.faults : proves_rare_delimiter(&t);
    if (!is_proven || (best.rows && evenness(&t) <= evenness(&best))) continue;
    best = t;
    is_convincing = true;
  }
  csv_dialect d = csv_given_dialect(&c->options, best.rows ? best.dialect.delimiter : ',');
  d.trims |= best.dialect.trims;
  return d;
}
