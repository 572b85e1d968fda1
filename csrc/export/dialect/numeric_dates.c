#include "numeric_dates.h"

#include "instant.h"
#include "types.h"

#define MILLISECOND_DIGITS 3

// The times that speak for a unit, in Unix seconds: 1900 to 2199. Close to 1970 a count of
// milliseconds is also a count of seconds, so 1960 to 1979 speak only for Julian days.
#define START_OF_1900 (-2208988800LL)
#define START_OF_1960 (-315619200LL)
#define START_OF_1980 315532800LL
#define START_OF_2200 7258118400LL

#define FOR_EACH_UNIT(u) for (date_unit u = DATES_MILLISECONDS; u <= DATES_JULIAN; u++)

static const char *const titles[] = {[DATES_MILLISECONDS] = "Unix milliseconds",
                                     [DATES_SECONDS] = "Unix seconds",
                                     [DATES_JULIAN] = "Julian days"};

static bool speaks_for(date_unit unit, instant at) {
  int64_t seconds = at.microseconds / MICROSECONDS_PER_SECOND;
  bool is_near_epoch = seconds >= START_OF_1960 && seconds < START_OF_1980;
  if (is_near_epoch && unit != DATES_JULIAN) return false;
  return seconds >= START_OF_1900 && seconds < START_OF_2200;
}

static void add_number(date_evidence *e, const value *number) {
  e->has_nonzero |= number->type == VALUE_REAL ? number->real != 0 : number->integer != 0;
  FOR_EACH_UNIT (unit) {
    instant at;
    if (!instant_read(&at, number, unit)) {
      e->out_of_range |= BIT(unit);
      continue;
    }
    if (speaks_for(unit, at)) e->likely |= BIT(unit);
    if (at.is_rounded) e->rounded |= BIT(unit);
    if (at.microseconds % MICROSECONDS_PER_DAY) e->has_clock |= BIT(unit);
    int digits = instant_fraction_digits(at);
    if (digits > e->fraction_digits[unit]) e->fraction_digits[unit] = digits;
  }
}

void numeric_dates_add(column *c, const value *number) { add_number(&c->dates, number); }

// The unit that the option names, or else the only one that the numbers speak for, or DATES_KEEP.
static date_unit unit_for(const transfer *x, const date_evidence *e) {
  if (x->numeric_dates != DATES_AUTO) return x->numeric_dates;
  if (!e->has_nonzero) return DATES_SECONDS; // The same date in milliseconds.
  FOR_EACH_UNIT (unit)
    if (e->likely == BIT(unit)) return unit;
  return DATES_KEEP;
}

static void warn_of_doubts(transfer *x, const table *t, const column *c) {
  date_unit unit = c->date_unit;
  buffer doubts = {0};
  if (x->numeric_dates == DATES_AUTO) buffer_append_text(&doubts, ", going by their range");
  FOR_EACH_UNIT (other)
    if (other != unit && c->dates.likely & BIT(other))
      buffer_format(&doubts, "; some look like %s", titles[other]);
  if (c->dates.rounded & BIT(unit))
    buffer_format(&doubts, "; some are rounded to the %s",
                  unit == DATES_JULIAN ? "millisecond" : "microsecond");
  const char *text = arena_take(&x->task->memory, &doubts);
  if (*text)
    task_warn(x->task, "DATES_CONVERTED", 0, "the numbers in %s.%s are read as %s%s", t->name,
              c->name, titles[unit], text);
}

// The profile with the numbers as dates in `unit`.
static profile profile_as_dates(const column *c, date_unit unit) {
  profile p = c->profile;
  p.types = (p.types & ~NUMBER_TYPES) | BIT(VALUE_TEXT);
  p.forms |= BIT(c->dates.has_clock & BIT(unit) ? CLASS_DATETIME : CLASS_DATE);
  // Later rows will have milliseconds, even if these happen to have none.
  int digits = unit == DATES_MILLISECONDS ? MILLISECOND_DIGITS : 0;
  if (c->dates.fraction_digits[unit] > digits) digits = c->dates.fraction_digits[unit];
  if (digits > p.fraction_digits) p.fraction_digits = digits;
  return p;
}

static bool has_only_dates(const profile *p) {
  return type_holds((column_type){.class = CLASS_UTC}, p);
}

// Why the column's numbers stay numbers, or NULL.
static const char *obstacle(transfer *x, const column *c, date_unit unit) {
  profile converted = profile_as_dates(c, unit);
  bool is_on = x->numeric_dates != DATES_KEEP;
  if (!has_only_dates(&converted))
    return is_on ? "its numbers are not converted, as some of its other values are no dates" : "";
  if (!is_on) return "the option numericDates turns its numbers into dates";
  if (unit == DATES_KEEP)
    return "the range of its numbers does not tell their unit, so name one in the option "
           "numericDates";
  if (c->dates.out_of_range & BIT(unit))
    return transfer_format(x, "as %s, some of its numbers are outside the years 1 to 9999",
                           titles[unit]);
  return NULL;
}

void numeric_dates_choose(transfer *x, const table *t, column *c) {
  if (!column_wants_dates(c) || !(c->profile.types & NUMBER_TYPES)) return;
  date_unit unit = unit_for(x, &c->dates);
  c->date_advice = obstacle(x, c, unit);
  if (c->date_advice) return;
  c->date_unit = unit;
  c->profile = profile_as_dates(c, unit);
  warn_of_doubts(x, t, c);
}

bool numeric_dates_apply(const transfer *x, const column *c) {
  return x->numeric_dates != DATES_KEEP && column_wants_dates(c) && has_only_dates(&c->profile);
}

void numeric_dates_convert_default(transfer *x, column *c) {
  value *v = &c->default_value;
  if (!numeric_dates_apply(x, c) || !(BIT(v->type) & NUMBER_TYPES)) return;
  date_evidence alone = {0};
  add_number(&alone, v);
  date_unit unit = c->date_unit != DATES_KEEP ? c->date_unit : unit_for(x, &alone);
  instant at;
  if (unit == DATES_KEEP || !instant_read(&at, v, unit)) return;
  char text[INSTANT_MAX];
  bool has_clock = (alone.has_clock & BIT(unit)) != 0;
  const char *end = instant_write(text, at, has_clock);
  *v = text_value(arena_copy(&x->task->memory, text, (size_t)(end - text)));
}
