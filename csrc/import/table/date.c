#include "date.h"

#include <stdio.h>

#define YEAR_DIGITS 4
#define MONTHS 12
#define FEBRUARY 2
#define SHORTEST_MONTH_NAME 3
#define MAX_FRACTION_DIGITS 9
#define HALF_DAY 12
#define LAST_HOUR 23
#define LAST_MINUTE 59
#define LAST_ZONE_HOUR 14
#define PERIOD_END_BYTES ((int)sizeof "-11:00" - 1)

static const char *const month_names[] = {"january",   "february", "march",    "april",
                                          "may",       "june",     "july",     "august",
                                          "september", "october",  "november", "december"};
static const char *const day_names[] = {"monday", "tuesday",  "wednesday", "thursday",
                                        "friday", "saturday", "sunday"};
static const char *const ordinal_endings[] = {"st", "nd", "rd", "th", NULL};
static const char *const marks[] = {"-", "/", ".", ",", NULL};
static const char *const names_of_utc[] = {"Z", "UTC", "GMT", NULL};
static const char *const mornings[] = {"AM", "am", "a.m.", NULL};
static const char *const afternoons[] = {"PM", "pm", "p.m.", NULL};

// One of the three parts of a date.
typedef struct part {
  int number;
  int digits; // 0 for the name of a month.
} part;

// Takes up to `most` digits, and returns how many.
static int take_number(span *s, int most, int *number) {
  int digits = 0;
  *number = 0;
  for (; digits < most && s->start < s->end && is_digit(*s->start); digits++)
    *number = *number * 10 + (*s->start++ - '0');
  return digits;
}

// Takes one of the names, which may be cut short. Returns its number from 1, or 0.
static int take_name(span *s, const char *const *names, int count) {
  span word = {s->start, s->start};
  while (word.end < s->end && is_letter(*word.end)) word.end++;
  if (word.end - word.start < SHORTEST_MONTH_NAME) return 0;
  for (int i = 0; i < count; i++) {
    if (!span_starts_word(word, names[i])) continue;
    s->start = word.end;
    return i + 1;
  }
  return 0;
}

static bool take_part(span *s, part *p) {
  p->digits = take_number(s, YEAR_DIGITS, &p->number);
  if (p->digits) span_take_any(s, ordinal_endings);
  else p->number = take_name(s, month_names, MONTHS);
  return p->digits || p->number;
}

// Takes what stands between two parts. Returns its mark, a space if it has none, or 0.
static char take_gap(span *s) {
  const char *start = s->start;
  bool has_mark = span_take_any(s, marks);
  bool has_space = span_take_space(s);
  if (has_mark) return *start;
  return has_space ? ' ' : 0;
}

static bool is_short(part p) { return p.digits == 1 || p.digits == 2; }

static bool assign_parts(date *d, part year, part month, part day) {
  d->year = year.number;
  d->month = month.number;
  d->day = day.number;
  d->has_short_year = year.digits == 2;
  bool has_year = d->has_short_year || year.digits == YEAR_DIGITS;
  return has_year && is_short(day) && month.digits <= 2;
}

static bool take_day(span *s, date *d) {
  part first, second, third;
  if (take_name(s, day_names, (int)COUNT_OF(day_names))) take_gap(s);
  if (!take_part(s, &first)) return false;
  char gap = take_gap(s);
  if (!gap || !take_part(s, &second)) return false;
  char next_gap = take_gap(s);
  if (!next_gap || !take_part(s, &third)) return false;

  bool has_name = !first.digits || !second.digits;
  if (!has_name && (gap != next_gap || gap == ' ' || gap == ',')) return false;
  if (first.digits == YEAR_DIGITS) {
    d->is_iso = gap == '-' && second.digits == 2 && third.digits == 2;
    return assign_parts(d, first, second, third);
  }
  if (!first.digits) return assign_parts(d, third, first, second);
  d->has_open_order = !has_name;
  // 1.2.10 is more likely a version.
  bool is_padded = first.digits == 2 && second.digits == 2;
  if (!has_name && gap != '/' && third.digits == 2 && !is_padded) return false;
  return assign_parts(d, third, second, first);
}

static bool take_seconds(span *s, date *d) {
  if (!span_take(s, ":")) return true;
  if (take_number(s, 2, &d->second) != 2) return false;
  d->fraction.start = s->start;
  int fraction;
  if (span_take(s, ".") && !take_number(s, MAX_FRACTION_DIGITS, &fraction)) return false;
  d->fraction.end = s->start;
  return true;
}

static void take_half_of_day(span *s, date *d) {
  bool is_afternoon = span_take_any(s, afternoons);
  if (!is_afternoon && !span_take_any(s, mornings)) return;
  d->is_iso = false;
  if (d->hour > HALF_DAY) d->hour = LAST_HOUR + 1; // There is no 13 PM.
  else d->hour = d->hour % HALF_DAY + (is_afternoon ? HALF_DAY : 0);
  span_take_space(s);
}

static bool take_zone(span *s, date *d) {
  if (s->start < s->end && *s->start != 'Z' && is_letter(*s->start)) d->is_iso = false;
  if (span_take_any(s, names_of_utc)) d->zone[0] = 'Z';
  if (s->start == s->end) return true;
  char sign = *s->start++;
  int hours, minutes;
  if ((sign != '+' && sign != '-') || take_number(s, 2, &hours) != 2) return false;
  bool has_colon = span_take(s, ":");
  if (!has_colon) d->is_iso = false;
  if (take_number(s, 2, &minutes) != 2 && (has_colon || minutes)) return false;
  if (hours > LAST_ZONE_HOUR || minutes > LAST_MINUTE) return false;
  snprintf(d->zone, sizeof d->zone, "%c%02u:%02u", sign, (unsigned)hours % 100u,
           (unsigned)minutes % 100u);
  return s->start == s->end;
}

static bool take_time(span *s, date *d) {
  if (span_take(s, ",")) d->is_iso = false;
  if (!span_take(s, "T") && !span_take_space(s)) return false;
  span_trim(s);
  int hour_digits = take_number(s, 2, &d->hour);
  if (hour_digits != 2) d->is_iso = false;
  if (!hour_digits || !span_take(s, ":") || take_number(s, 2, &d->minute) != 2) return false;
  // 10:00-11:00 is more likely an hour long than eleven hours behind UTC.
  bool may_be_period =
      s->start < s->end && *s->start == '-' && s->end - s->start == PERIOD_END_BYTES;
  if (!take_seconds(s, d)) return false;
  span_take_space(s);
  take_half_of_day(s, d);
  d->has_time = true;
  return take_zone(s, d) && (d->is_iso || !may_be_period);
}

bool date_read(date *d, const value *field) {
  span s = span_of(field);
  *d = (date){0};
  return take_day(&s, d) && (s.start == s.end || take_time(&s, d));
}

static date in_order(const date *d, date_order order) {
  date settled = *d;
  if (d->has_open_order && order == ORDER_MONTH_FIRST) {
    settled.day = d->month;
    settled.month = d->day;
  }
  return settled;
}

static int days_of_month(int year, int month) {
  static const int days[MONTHS] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  return days[month - 1] + (month == FEBRUARY && is_leap);
}

bool date_exists(const date *written, date_order order) {
  date d = in_order(written, order);
  if (d.month < 1 || d.month > MONTHS) return false;
  if (d.day < 1 || d.day > days_of_month(d.year, d.month)) return false;
  return d.hour <= LAST_HOUR && d.minute <= LAST_MINUTE && d.second <= LAST_MINUTE;
}

char *date_format(char *out, const date *written, date_order order) {
  date d = in_order(written, order);
  int size = snprintf(out, DATE_BYTES, "%04d-%02d-%02d", d.year, d.month, d.day);
  if (!d.has_time) return out + size;
  const char *fraction = d.fraction.start ? d.fraction.start : "";
  int fraction_size = d.fraction.start ? (int)(d.fraction.end - d.fraction.start) : 0;
  size += snprintf(out + size, (size_t)(DATE_BYTES - size), " %02d:%02d:%02d%.*s%s", d.hour,
                   d.minute, d.second, fraction_size, fraction, d.zone);
  return out + size;
}
