#include "instant.h"

#include <assert.h>
#include <float.h>
#include <math.h>

#include "moment.h"

#define FRACTION_DIGITS 6
#define DAYS_BEFORE_1970 719162 // From 0001-01-01.
#define DAYS_BEFORE_10000 3652059
#define START_OF_YEAR_1 (-DAYS_BEFORE_1970 * MICROSECONDS_PER_DAY)
#define START_OF_YEAR_10000 (START_OF_YEAR_1 + DAYS_BEFORE_10000 * MICROSECONDS_PER_DAY)
#define JULIAN_DAY_0 (-210866760000 * MICROSECONDS_PER_SECOND) // 2,440,587.5 days before 1970.
#define SAFE_MICROSECONDS 1e18 // Past every date, and far from overflowing an integer.

// A number is rounded to whole ticks. A double holds a Julian day only to 40 microseconds, so its
// tick is a millisecond, as in SQLite.
static const struct scale {
  int64_t ticks_per_unit, microseconds_per_tick, origin;
} scales[] = {
    [DATES_MILLISECONDS] = {1000, 1, 0},
    [DATES_SECONDS] = {MICROSECONDS_PER_SECOND, 1, 0},
    [DATES_JULIAN] = {MICROSECONDS_PER_DAY / 1000, 1000, JULIAN_DAY_0},
};

bool instant_read(instant *at, const value *number, date_unit unit) {
  assert(unit >= DATES_MILLISECONDS && unit <= DATES_JULIAN);
  const struct scale *s = &scales[unit];
  // A double holds every integer that is in range.
  double count = number->type == VALUE_REAL ? number->real : (double)number->integer;
  double all_ticks = fabs(count) * (double)s->ticks_per_unit;
  if (!(all_ticks * (double)s->microseconds_per_tick < SAFE_MICROSECONDS)) return false;
  // The fraction is scaled apart, as the whole product would lose its last digits.
  int64_t whole = (int64_t)count;
  double fraction = (count - (double)whole) * (double)s->ticks_per_unit;
  int64_t fraction_ticks = (int64_t)(fraction + (fraction < 0 ? -0.5 : 0.5));
  int64_t ticks = whole * s->ticks_per_unit + fraction_ticks;
  at->microseconds = ticks * s->microseconds_per_tick + s->origin;
  // A difference within the double's own last bit loses nothing.
  at->is_rounded = fabs(fraction - (double)fraction_ticks) > all_ticks * DBL_EPSILON;
  return at->microseconds >= START_OF_YEAR_1 && at->microseconds < START_OF_YEAR_10000;
}

const char *instant_sql(transfer *x, const column *c) {
  const struct scale *s = &scales[c->date_unit];
  long long per_unit = s->ticks_per_unit;
  const char *whole = transfer_format(x, "CAST(\"%w\" AS INTEGER)", c->name);
  const char *fraction_ticks =
      transfer_format(x, "CAST(round((\"%w\" - %s) * %lld) AS INTEGER)", c->name, whole, per_unit);
  return transfer_format(x, "(%s * %lld + %s) * %lld + %lld", whole, per_unit, fraction_ticks,
                         (long long)s->microseconds_per_tick, (long long)s->origin);
}

int instant_fraction_digits(instant at) {
  int digits = FRACTION_DIGITS;
  for (int64_t rest = at.microseconds; digits && rest % 10 == 0; rest /= 10) digits--;
  return digits;
}

static char *put_digits(char *out, int64_t number, int width) {
  for (int i = width - 1; i >= 0; i--, number /= 10) out[i] = (char)('0' + number % 10);
  return out + width;
}

static int days_before_year(int year) {
  int past = year - 1;
  return past * 365 + past / 4 - past / 100 + past / 400;
}

// `days` counts from 0001-01-01.
static char *put_date(char *out, int days) {
  enum { LONGEST_YEAR = 366 };
  int year = days / LONGEST_YEAR + 1; // Never too late.
  while (days_before_year(year + 1) <= days) year++;
  days -= days_before_year(year);
  int month = 1;
  for (; days >= moment_days_in_month(year, month); month++)
    days -= moment_days_in_month(year, month);
  out = put_digits(out, year, 4);
  *out++ = '-';
  out = put_digits(out, month, 2);
  *out++ = '-';
  return put_digits(out, days + 1, 2);
}

char *instant_write(char *out, instant at, bool has_clock) {
  int64_t elapsed = at.microseconds - START_OF_YEAR_1; // Never negative, so division rounds down.
  out = put_date(out, (int)(elapsed / MICROSECONDS_PER_DAY));
  if (!has_clock) return out;
  int64_t seconds = elapsed % MICROSECONDS_PER_DAY / MICROSECONDS_PER_SECOND;
  *out++ = ' ';
  out = put_digits(out, seconds / 3600, 2);
  *out++ = ':';
  out = put_digits(out, seconds / 60 % 60, 2);
  *out++ = ':';
  out = put_digits(out, seconds % 60, 2);
  int digits = instant_fraction_digits(at);
  if (!digits) return out;
  *out++ = '.';
  put_digits(out, elapsed % MICROSECONDS_PER_SECOND, FRACTION_DIGITS);
  return out + digits;
}
