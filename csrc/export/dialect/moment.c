#include "moment.h"

#define DATE_SIZE 10          // YYYY-MM-DD
#define MINUTES_SIZE 5        // HH:MM
#define SECONDS_SIZE 3        // :SS
#define MAX_FRACTION_DIGITS 6 // The servers keep microseconds.

// Whether the text starts as `shape` does, where 0 stands for any digit.
static bool has_shape(const char *p, const char *end, const char *shape) {
  for (; *shape; p++, shape++)
    if (p == end || (*shape == '0' ? !is_digit(*p) : *p != *shape)) return false;
  return true;
}

static int two_digits(const char *p) { return (p[0] - '0') * 10 + p[1] - '0'; }

int moment_days_in_month(int year, int month) {
  static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  bool is_leap = year % 4 == 0 && (year % 100 || year % 400 == 0);
  return month == 2 && is_leap ? 29 : days[month - 1];
}

static bool is_date(const char *p, const char *end) {
  if (!has_shape(p, end, "0000-00-00")) return false;
  int year = two_digits(p) * 100 + two_digits(p + 2);
  int month = two_digits(p + 5);
  int day = two_digits(p + 8);
  if (year == 0 || month < 1 || month > 12) return false;
  return day >= 1 && day <= moment_days_in_month(year, month);
}

// Returns the end of the time, or NULL.
static const char *read_clock(moment *m, const char *p, const char *end) {
  m->clock = p;
  if (!has_shape(p, end, "00:00") || two_digits(p) > 23 || two_digits(p + 3) > 59) return NULL;
  p += MINUTES_SIZE;
  if (has_shape(p, end, ":00") && two_digits(p + 1) <= 59) {
    p += SECONDS_SIZE;
    if (has_shape(p, end, ".0"))
      for (p++; m->fraction_digits < MAX_FRACTION_DIGITS && has_shape(p, end, "0"); p++)
        m->fraction_digits++;
  }
  m->clock_size = (size_t)(p - m->clock);
  return p;
}

// No server keeps any other offset.
static bool is_utc(const char *p, const char *end) {
  if (*p == ' ') p++;
  return (end - p == 1 && *p == 'Z') || (end - p == 6 && !memcmp(p, "+00:00", 6));
}

moment moment_read(const value *text) {
  const char *p = text->bytes;
  const char *end = p + text->size;
  moment m = {.class = CLASS_TEXT};
  if (!is_date(p, end)) {
    if (text->size && read_clock(&m, p, end) == end) m.class = CLASS_TIME;
  } else if (text->size == DATE_SIZE) m.class = CLASS_DATE;
  else if (p[DATE_SIZE] == ' ' || p[DATE_SIZE] == 'T') {
    p = read_clock(&m, p + DATE_SIZE + 1, end);
    if (p == end) m.class = CLASS_DATETIME;
    else if (p && is_utc(p, end)) m.class = CLASS_UTC;
  }
  return m;
}

char *moment_write(char *out, const value *text, column_class class) {
  moment m = moment_read(text);
  if (m.class == CLASS_TEXT) return NULL;
  if (m.class != CLASS_TIME) out = put_bytes(out, text->bytes, DATE_SIZE);
  if (m.class == CLASS_DATE) return class == CLASS_DATE ? out : put_literal(out, " 00:00:00");
  if (m.class != CLASS_TIME) *out++ = ' ';
  out = put_bytes(out, m.clock, m.clock_size);
  return m.clock_size == MINUTES_SIZE ? put_literal(out, ":00") : out;
}
