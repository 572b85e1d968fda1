#include "xlsx_styles.h"

#include <math.h>

#define SECOND 1000
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)

// Days are counted from 1899-12-30, as the 1900 system does from March 1900 on.
#define FIRST_DAY (-693593) // 0001-01-01
#define LAST_DAY 2958465    // 9999-12-31
#define START_OF_1904 1462
#define FALSE_LEAP_DAY 60 // Excel takes 1900 for a leap year.
#define DAYS_SINCE_MARCH_OF_YEAR_0 693899

#define DAYS_IN_YEAR 365
#define DAYS_IN_4_YEARS 1461
#define DAYS_IN_100_YEARS 36524
#define DAYS_IN_400_YEARS 146097

#define DATE_SIZE (sizeof "YYYY-MM-DD" - 1)
#define TIME_SIZE (sizeof "HH:MM:SS" - 1)

static char *put_digits(char *out, int n, int count) {
  for (int i = count - 1; i >= 0; i--, n /= 10) out[i] = (char)('0' + n % 10);
  return out + count;
}

static char *put_date(char *out, int year, int month, int day) {
  out = put_digits(out, year, 4);
  *out++ = '-';
  out = put_digits(out, month, 2);
  *out++ = '-';
  return put_digits(out, day, 2);
}

// Takes up to `most` whole periods off the days, and returns how many.
static int take_periods(int *days, int length, int most) {
  int count = *days / length < most ? *days / length : most;
  *days -= count * length;
  return count;
}

// Years start in March here, so that a leap day is the last day of each period.
static char *put_day(char *out, int number) {
  static const int lengths[] = {31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 31, 29};
  int days = number + DAYS_SINCE_MARCH_OF_YEAR_0;
  int year = 400 * take_periods(&days, DAYS_IN_400_YEARS, INT32_MAX);
  year += 100 * take_periods(&days, DAYS_IN_100_YEARS, 3);
  year += 4 * take_periods(&days, DAYS_IN_4_YEARS, INT32_MAX);
  year += take_periods(&days, DAYS_IN_YEAR, 3);
  int month = 0;
  while (days >= lengths[month]) days -= lengths[month++];
  const int since_january = month + 2;
  return put_date(out, year + since_january / 12, since_january % 12 + 1, days + 1);
}

static char *put_time(char *out, int64_t milliseconds) {
  int64_t hours = milliseconds / HOUR;
  int rest = (int)(milliseconds % HOUR);
  out = hours < 100 ? put_digits(out, (int)hours, 2) : number_format_integer(out, hours);
  *out++ = ':';
  out = put_digits(out, rest / MINUTE, 2);
  *out++ = ':';
  out = put_digits(out, rest % MINUTE / SECOND, 2);
  if (rest % SECOND == 0) return out;
  *out++ = '.';
  return put_digits(out, rest % SECOND, 3);
}

// A date or a time that the format hides is written all the same.
static char *put_serial(char *out, double serial, int style, bool is_1904) {
  if (!(serial >= FIRST_DAY && serial < LAST_DAY + 1)) return NULL;
  int64_t total = llround(serial * DAY);
  if (style == STYLE_ELAPSED || (style == STYLE_TIME && total < 0)) {
    if (total < 0) *out++ = '-';
    return put_time(out, total < 0 ? -total : total);
  }
  int time = (int)((total % DAY + DAY) % DAY);
  int day = (int)((total - time) / DAY);
  // The 1900 system has no day 0.
  if (day == 0 && (style == STYLE_TIME || !is_1904)) return put_time(out, time);
  bool is_false_leap_day = !is_1904 && day == FALSE_LEAP_DAY;
  if (is_1904) day += START_OF_1904;
  else if (day > 0 && day < FALSE_LEAP_DAY) day++;
  if (day > LAST_DAY) return NULL;
  out = is_false_leap_day ? put_date(out, 1900, 2, 29) : put_day(out, day);
  if (style == STYLE_DATE && !time) return out;
  *out++ = ' ';
  return put_time(out, time);
}

static char *put_padded(char *out, value number, int width) {
  const double exact_limit = 0x1p53;
  if (number.type == VALUE_REAL) {
    if (fabs(number.real) > exact_limit || number.real != floor(number.real)) return NULL;
    number = value_integer((int64_t)number.real);
  }
  char text[NUMBER_MAX];
  const char *digits = text, *end = number_format_integer(text, number.integer);
  if (*digits == '-') *out++ = *digits++;
  for (ptrdiff_t count = end - digits; count < width; count++) *out++ = '0';
  while (digits < end) *out++ = *digits++;
  return out;
}

char *xlsx_format_styled(char *out, value number, int style, bool is_1904) {
  // One digit is the plain format 0.
  if (style > STYLE_PADDED + 1) return put_padded(out, number, style - STYLE_PADDED);
  if (style < STYLE_DATE || style > STYLE_ELAPSED) return NULL;
  double serial = number.type == VALUE_REAL ? number.real : (double)number.integer;
  return put_serial(out, serial, style, is_1904);
}

size_t xlsx_tidy_iso_date(char *text, size_t size, int style) {
  const size_t whole_seconds = DATE_SIZE + 1 + TIME_SIZE;
  if (size < whole_seconds || text[DATE_SIZE] != 'T') return size;
  text[DATE_SIZE] = ' ';
  if (text[size - 1] == 'Z') size--;
  size_t zeros_end = whole_seconds + 1;
  while (zeros_end < size && text[zeros_end] == '0') zeros_end++;
  if (zeros_end == size && text[whole_seconds] == '.') size = whole_seconds;
  bool is_midnight = size == whole_seconds && !memcmp(text + DATE_SIZE + 1, "00:00:00", TIME_SIZE);
  return is_midnight && style != STYLE_DATE_TIME ? DATE_SIZE : size;
}
