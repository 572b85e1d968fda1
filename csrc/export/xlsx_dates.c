#include "xlsx_dates.h"

#include "../base/sqlite.h"

#define FIRST_YEAR 1900
// 1900-03-01. Excel has a 29 February before it, so programs disagree about the earlier days.
#define FIRST_SAFE_DAY 61
#define DAYS_BEFORE_DAY_ZERO 693594 // From 0001-01-01 as day 1 to 1899-12-30.

bool xlsx_is_date_type(const char *type) {
  return type && (!sqlite3_strlike("%DATE%", type, 0) || !sqlite3_strlike("%TIMESTAMP%", type, 0));
}

typedef struct cursor {
  const char *p, *end;
} cursor;

static bool accept_character(cursor *c, char wanted) {
  if (c->p == c->end || *c->p != wanted) return false;
  c->p++;
  return true;
}

static bool read_digits(cursor *c, int count, int most, int *n) {
  if (c->end - c->p < count) return false;
  for (*n = 0; count--; c->p++) {
    if (*c->p < '0' || *c->p > '9') return false;
    *n = *n * 10 + (*c->p - '0');
  }
  return *n <= most;
}

static bool read_day(cursor *c, int *days) {
  static const int before_month[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
  int year, month, day;
  if (!read_digits(c, 4, 9999, &year) || year < FIRST_YEAR) return false;
  if (!accept_character(c, '-') || !read_digits(c, 2, 12, &month) || !month) return false;
  bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  int length = before_month[month] - before_month[month - 1] + (is_leap && month == 2);
  if (!accept_character(c, '-') || !read_digits(c, 2, length, &day) || !day) return false;
  int past = year - 1;
  int before_year = past * 365 + past / 4 - past / 100 + past / 400;
  int in_year = before_month[month - 1] + (is_leap && month > 2) + day;
  *days = before_year + in_year - DAYS_BEFORE_DAY_ZERO;
  return *days >= FIRST_SAFE_DAY;
}

// Excel keeps three digits, so any further ones must be zeros.
static bool read_fraction(cursor *c, int *milliseconds) {
  int scale = 100;
  do {
    int digit;
    if (!read_digits(c, 1, scale ? 9 : 0, &digit)) return false;
    *milliseconds += digit * scale;
    scale /= 10;
  } while (c->p < c->end);
  return true;
}

static bool read_time(cursor *c, int *milliseconds) {
  int hour, minute, second = 0;
  if (!read_digits(c, 2, 23, &hour) || !accept_character(c, ':')) return false;
  if (!read_digits(c, 2, 59, &minute)) return false;
  bool has_seconds = accept_character(c, ':');
  if (has_seconds && !read_digits(c, 2, 59, &second)) return false;
  *milliseconds = ((hour * 60 + minute) * 60 + second) * 1000;
  return !has_seconds || !accept_character(c, '.') || read_fraction(c, milliseconds);
}

bool xlsx_date_read(xlsx_date *date, const char *p, const char *end) {
  cursor c = {p, end};
  *date = (xlsx_date){0};
  if (!read_day(&c, &date->days)) return false;
  date->has_time = accept_character(&c, ' ') || accept_character(&c, 'T');
  if (date->has_time && !read_time(&c, &date->milliseconds)) return false;
  return c.p == c.end;
}
