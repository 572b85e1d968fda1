#include "amount.h"

#include "span.h"

#define GROUP_DIGITS 3
#define INDIAN_GROUP_DIGITS 2 // In all groups but the last: 12,34,567.
#define PHONE_GROUPS 3
#define ADDRESS_GROUPS 4

// The hyphen, the minus sign and the en dash.
static const char *const minus_signs[] = {"-", "\xe2\x88\x92", "\xe2\x80\x93", NULL};
static const char *const apostrophes[] = {"'", "\xe2\x80\x99", NULL};

// clang-format off
static const char *const currencies[] = {
    "", "$", "US$", "R$", "A$", "C$", "kr", "kr.", "Fr.", "Rs", "Rs.",
    "USD", "EUR", "GBP", "CHF", "JPY", "CNY", "INR", "CAD", "AUD", "SEK", "NOK", "DKK", "PLN",
    "\xe2\x82\xac", // Euro.
    "\xc2\xa3",     // Pound.
    "\xc2\xa5",     // Yen.
    "\xe2\x82\xb9", // Rupee.
    "\xe2\x82\xbd", // Rouble.
    "\xe2\x82\xa9", // Won.
    "\xe2\x82\xba", // Lira.
    "z\xc5\x82",    // Zloty.
    "K\xc4\x8d",    // Koruna.
};
// clang-format on

// What has been taken off the ends of an amount. Each may come only once.
typedef struct trimmings {
  bool has_sign, is_negative, has_currency;
} trimmings;

static bool take_sign(span *s, trimmings *found) {
  if (found->has_sign) return false;
  if (s->end - s->start > 1 && *s->start == '(' && s->end[-1] == ')') {
    s->start++;
    s->end--;
    found->is_negative = true;
  } else {
    found->is_negative = span_take_any(s, minus_signs) || span_take_any_last(s, minus_signs);
  }
  found->has_sign = found->is_negative || span_take(s, "+");
  return found->has_sign;
}

static bool take_currency(span *s, const char *currency, trimmings *found) {
  if (found->has_currency) return false;
  found->has_currency = span_take(s, currency) || span_take_last(s, currency);
  return found->has_currency;
}

// Leaves the digits and their marks, and returns whether the amount is negative.
static bool take_trimmings(span *s, const char *currency) {
  if (!currency) return span_take_any(s, minus_signs);
  trimmings found = {0};
  while (take_sign(s, &found) || take_currency(s, currency, &found)) span_trim(s);
  return found.is_negative;
}

static char take_separator(span *s, char point) {
  if (point != ',' && span_take(s, ",")) return ',';
  if (point != '.' && span_take(s, ".")) return '.';
  if (span_take_any(s, apostrophes)) return '\'';
  return span_take_space(s) ? ' ' : 0;
}

static int copy_digits(span *s, char **out) {
  int count = 0;
  for (; s->start < s->end && is_digit(*s->start); count++) *(*out)++ = *s->start++;
  return count;
}

// Copies the digits before the point. False if they are not grouped as thousands are.
static bool copy_whole_part(amount *a, span *s, char **out, const amount_style *style) {
  bool starts_with_zero = s->start < s->end && *s->start == '0';
  int first = copy_digits(s, out);
  int groups = 1;
  int last = first;
  int inner = 0; // The size of the groups between those two.
  for (char separator; (separator = take_separator(s, style->point)); groups++) {
    if (a->separator && separator != a->separator) return false;
    if (inner && last != inner) return false;
    if (groups > 1) inner = last;
    a->separator = separator;
    last = copy_digits(s, out);
  }
  if (groups == 1) return !starts_with_zero || first == 1;
  if (style->thousands && *style->thousands != a->separator) return false;
  if (starts_with_zero || !first || last != GROUP_DIGITS) return false;
  if (inner == INDIAN_GROUP_DIGITS) return a->separator == ',' && first <= inner;
  bool may_be_phone = a->separator != ',' && groups >= PHONE_GROUPS && first == GROUP_DIGITS;
  bool may_be_address = a->separator == '.' && groups == ADDRESS_GROUPS;
  a->may_be_id = s->start == s->end && (may_be_phone || may_be_address);
  return first <= GROUP_DIGITS && (!inner || inner == GROUP_DIGITS);
}

bool amount_read(amount *a, const value *field, const amount_style *style) {
  span s = span_of(field);
  if (s.end - s.start >= AMOUNT_BYTES) return false;
  char *out = a->digits;
  a->separator = 0;
  a->may_be_id = false;
  if (take_trimmings(&s, style->currency)) *out++ = '-';
  if (!copy_whole_part(a, &s, &out, style)) return false;
  if (s.start < s.end && *s.start == style->point) {
    s.start++;
    *out++ = '.';
    if (!copy_digits(&s, &out)) return false;
  }
  *out = 0;
  return s.start == s.end && decimal_scan(&a->number, a->digits, out, '.') == out;
}

const char *amount_find_currency(const value *field) {
  amount a;
  if (amount_read(&a, field, &(amount_style){.point = '.'})) return NULL;
  if (amount_read(&a, field, &(amount_style){.point = ','})) return NULL;
  for (size_t i = 0; i < COUNT_OF(currencies); i++) {
    amount_style with_dot = {.point = '.', .currency = currencies[i]};
    amount_style with_comma = {.point = ',', .currency = currencies[i]};
    if (amount_read(&a, field, &with_dot) || amount_read(&a, field, &with_comma))
      return currencies[i];
  }
  return NULL;
}
