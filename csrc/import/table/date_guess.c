#include "date_guess.h"

#include "words.h"

// A column is given up once its other fields outnumber its dates by this many.
#define PATIENCE 16

void date_evidence_add(date_evidence *e, const value *field, int64_t line) {
  date d;
  if (!date_read(&d, field)) {
    if (word_means_missing(field)) return;
    example_keep(&e->other, field, line);
    e->others++;
    e->is_closed = e->others > e->dates + PATIENCE;
    return;
  }
  e->dates++;
  if (d.is_iso) return;
  example_keep(&e->first, field, line);
  if (d.has_short_year) example_keep(&e->short_year, field, line);
  if (d.has_open_order && d.day != d.month) example_keep(&e->open, field, line);
  if (!date_exists(&d, ORDER_DAY_FIRST)) example_keep(&e->not_day_first, field, line);
  if (!date_exists(&d, ORDER_MONTH_FIRST)) example_keep(&e->not_month_first, field, line);
}

static date_order keep(task *t, const char *name, const example *cause, const char *reason) {
  task_warn(t, "DATES_KEPT", cause->line, "column \"%.200s\" stays as written: \"%s\" %s", name,
            cause->text, reason);
  return ORDER_NONE;
}

static date_order order_from_values(const date_evidence *e, task *t, const char *name) {
  const example *not_dmy = &e->not_day_first, *not_mdy = &e->not_month_first;
  if (not_dmy->line && not_mdy->line)
    return keep(t, name, not_dmy->line > not_mdy->line ? not_dmy : not_mdy,
                "is impossible, or in another order than the dates above it");
  if (not_dmy->line) return ORDER_MONTH_FIRST;
  if (not_mdy->line || !e->open.line) return ORDER_DAY_FIRST;
  return keep(t, name, &e->open,
              "may start with the day or the month; dates: 'dmy' or 'mdy' settles this");
}

date_order date_guess_order(const date_evidence *e, date_choice choice, task *t, const char *name) {
  if (!e->first.line || e->others > e->dates) return ORDER_NONE;
  if (e->others) return keep(t, name, &e->other, "is no date that the option dates can read");
  if (e->short_year.line)
    return keep(t, name, &e->short_year, "has no century, and the option dates guesses none");
  if (choice == DATES_AUTO) return order_from_values(e, t, name);
  if (choice == DATES_DMY && e->not_day_first.line)
    return keep(t, name, &e->not_day_first, "is impossible with dates: 'dmy'");
  if (choice == DATES_MDY && e->not_month_first.line)
    return keep(t, name, &e->not_month_first, "is impossible with dates: 'mdy'");
  return choice == DATES_DMY ? ORDER_DAY_FIRST : ORDER_MONTH_FIRST;
}

void date_suggest_option(const date_evidence *e, task *t, const char *name) {
  bool fits_no_order = e->not_day_first.line && e->not_month_first.line;
  if (!e->first.line || e->others || fits_no_order) return;
  keep(t, name, &e->first,
       "is a date that SQLite can neither sort nor compute with; the option dates converts it");
}
