// Chooses the quote, the escape, and whether spaces pad the fields. The standard reading holds
// unless a challenger does better, on every row of the input.
#include "csv_trial.h"

// With onError: 'skip', a dialect may fail on one row in so many.
#define ROWS_PER_FAULT 3

csv_dialect csv_given_dialect(const csv_options *o, char delimiter) {
  csv_dialect d = {.delimiter = delimiter, .trims = o->trim == true};
  d.quote = o->quote ? *o->quote : '"';
  d.escape = o->escape ? *o->escape : d.quote;
  return d;
}

static bool may_lack_quoting(char delimiter) { return delimiter == '\t' || delimiter == '|'; }

// The signs without which no challenger can win.
typedef struct signs {
  char delimiter;
  char last; // Of the text so far, spaces aside.
  bool has_escaped_quote, has_opening_apostrophe;
  bool is_in_quotes;
  bool has_loose_quote; // One that does not enclose a whole field on one line.
} signs;

static char before(const signs *found, const char *text, const char *p) {
  while (p > text && p[-1] == ' ' && found->delimiter != ' ') p--;
  return p > text ? p[-1] : found->last;
}

static bool may_border_quote(const signs *found, char c) {
  return c == found->delimiter || c == '"' || c == '\n' || c == '\r';
}

static bool find_loose_quote(signs *found, const char *text, const char *end) {
  for (const char *p = text; p < end; p++) {
    const char *quote = memchr(p, '"', (size_t)(end - p));
    const char *stop = quote ? quote : end;
    if (found->is_in_quotes && csv_line_end(p, stop) < stop) return true;
    if (!quote) break;
    p = quote;
    if (!found->is_in_quotes && !may_border_quote(found, before(found, text, p))) return true;
    if (found->is_in_quotes && p + 1 < end && !may_border_quote(found, p[1])) return true;
    found->is_in_quotes = !found->is_in_quotes;
  }
  return false;
}

static bool find_signs(void *context, const char *text, const char *end) {
  signs *found = context;
  if (may_lack_quoting(found->delimiter) && !found->has_loose_quote)
    found->has_loose_quote = find_loose_quote(found, text, end);
  for (const char *p = text; (p = memchr(p, '\\', (size_t)(end - p))); p++)
    found->has_escaped_quote |=
        p[1] == '"' || p[1] == '\'' || p[1] == found->delimiter || p + 1 == end;
  for (const char *p = text; (p = memchr(p, '\'', (size_t)(end - p))); p++) {
    char c = before(found, text, p);
    found->has_opening_apostrophe |= c == found->delimiter || c == '\n' || c == '\r';
  }
  found->last = before(found, text, end);
  return true;
}

static signs signs_in_window(const source *s, char delimiter) {
  signs found = {.delimiter = delimiter, .last = '\n'};
  find_signs(&found, s->next, s->end);
  return found;
}

// Each of these says whether the challenger `t` does better than `best`.

static bool backslashes_win(const csv_trial *t, const csv_trial *best) {
  return csv_trial_damage(t) < csv_trial_damage(best);
}

static bool apostrophes_win(const csv_trial *t, const csv_trial *best, bool skips) {
  if (t->quoted <= best->quoted) return false;
  if (csv_trial_damage(t) < csv_trial_damage(best)) return t->quoted > t->faults;
  if (best->quoted || t->quoted * 2 < t->rows) return false;
  if (skips) return t->faults * ROWS_PER_FAULT <= t->quoted && !t->spanning;
  return csv_trial_damage(t) == csv_trial_damage(best) && !t->spanning;
}

// Every line is a whole row, and the quotes that pair up are too few to be a habit of the writer.
static bool no_quoting_wins(const csv_trial *t, const csv_trial *best) {
  int64_t troubles = best->faults + best->spanning;
  if (!troubles || t->width == 1 || t->rows - t->even > best->rows - best->even) return false;
  if (t->even <= best->even && !best->faults) return false;
  bool quotes_all_text = !best->bare_texts || best->quoted >= best->rows;
  if (quotes_all_text && !best->faults) return false;
  if (best->quoting_quotes > best->faults) return false;
  return best->quoted <= troubles || best->quoted * 2 < best->rows;
}

// Quotes inside quotes are not escaped at all. That would also hide a missing quote, so it must
// mend every row.
static bool bare_quotes_win(const csv_trial *t, const csv_trial *best) {
  return !csv_trial_damage(t) && t->spanning <= best->spanning && t->width > 1;
}

static csv_trial try_quoting(csv_reader *c, csv_dialect d, char quote, char escape,
                             trial_extent extent) {
  d.quote = quote;
  d.escape = c->options.escape ? *c->options.escape : escape;
  return csv_try(c, d, extent);
}

static csv_trial choose(csv_reader *c, csv_dialect d, const signs *found, trial_extent extent) {
  const csv_options *o = &c->options;
  csv_trial best = csv_try(c, d, extent), t;
  bool may_escape = !o->escape && found->has_escaped_quote;
  if (may_escape && csv_trial_damage(&best)) {
    t = try_quoting(c, d, d.quote, '\\', extent);
    if (backslashes_win(&t, &best)) best = t;
  }
  if (!o->quote && found->has_opening_apostrophe) {
    t = try_quoting(c, d, '\'', '\'', extent);
    if (may_escape && csv_trial_damage(&t)) {
      csv_trial escaped = try_quoting(c, d, '\'', '\\', extent);
      if (backslashes_win(&escaped, &t)) t = escaped;
    }
    if (!o->escape && t.faults) {
      csv_trial bare = try_quoting(c, d, '\'', 0, extent);
      if (bare_quotes_win(&bare, &t)) t = bare;
    }
    if (apostrophes_win(&t, &best, c->text.base.skips)) best = t;
  }
  if (!o->quote && may_lack_quoting(d.delimiter) && (best.faults || best.spanning)) {
    t = try_quoting(c, d, 0, 0, extent);
    if (no_quoting_wins(&t, &best)) best = t;
  }
  if (!o->escape && best.faults && best.dialect.quote) {
    t = try_quoting(c, d, best.dialect.quote, 0, extent);
    if (bare_quotes_win(&t, &best)) best = t;
  }
  return best;
}

csv_dialect csv_sample_quoting(csv_reader *c, csv_dialect d) {
  signs found = signs_in_window(&c->text.source, d.delimiter);
  return choose(c, d, &found, TRY_FIRST_ROWS).dialect;
}

static bool is_padded(const csv_reader *c, const csv_trial *t) {
  if (c->options.trim != CSV_GUESSED || !t->spaced || t->spaced + t->quoted < t->rows) return false;
  // A damaged row must not change how the others are read.
  return t->unspaced <= (c->text.base.skips ? csv_trial_damage(t) : 0);
}

csv_dialect csv_guess_quoting(csv_reader *c, csv_dialect d) {
  source *s = &c->text.source;
  const csv_options *o = &c->options;
  signs found = signs_in_window(s, d.delimiter);
  csv_trial best = choose(c, d, &found, TRY_FIRST_ROWS);
  c->width = csv_makes_table(&best) ? best.width : 1;
  // Looking for the signs costs far less than a trial, which most clean files are thus spared.
  if (!s->is_last && !(o->quote && o->escape) && !s->failure.code)
    source_look_ahead(s, find_signs, &found);
  bool is_in_doubt = best.dialect.quote != d.quote || best.dialect.escape != d.escape ||
                     is_padded(c, &best) || (found.has_escaped_quote && !o->escape);
  if (!o->quote && found.has_opening_apostrophe && !best.quoted) is_in_doubt = true;
  if (!o->quote && (found.has_loose_quote || found.is_in_quotes) && best.bare_texts)
    is_in_doubt = true;
  if (is_in_doubt) best = choose(c, d, &found, TRY_ALL_ROWS);
  best.dialect.trims |= is_padded(c, &best);
  return best.dialect;
}
