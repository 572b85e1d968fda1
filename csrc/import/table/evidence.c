#include "evidence.h"

#include "amount.h"
#include "span.h"
#include "words.h"

// A column is closed once its other fields outnumber its numbers by this many.
#define PATIENCE 64

// The shortest phone numbers have this many digits, with their country code.
#define PHONE_DIGITS 7

#define SEEN_DOUBTFUL (SEEN_LONE_MARKS | SEEN_COMMA | SEEN_AMOUNT | SEEN_POWER)

ALWAYS_INLINE unsigned classify_integer(const decimal *d) {
  return numeral_fits_double(d->digits) ? SEEN_INTEGER : SEEN_WIDE;
}

// For a number without a decimal mark. Programs write a power with a sign or a small e.
static unsigned classify_power(const value *v) {
  const char *e = memchr(v->bytes, 'E', v->size);
  return e && is_digit(e[1]) ? SEEN_POWER : SEEN_REAL;
}

// For a number that was read with `point` as its decimal mark.
ALWAYS_INLINE unsigned classify_numeral(const decimal *d, const value *v, char point,
                                        const table_options *o) {
  if (!numeral_is_plain(d, v) || !numeral_is_exact(d)) return SEEN_CODE;
  if (d->is_integer) return classify_integer(d);
  if (v->type == VALUE_DECIMAL) return SEEN_REAL;
  if (!memchr(d->start, point, (size_t)(d->end - d->start))) return classify_power(v);
  bool is_lone = numeral_may_be_grouped(d) && (!o->thousands || *o->thousands == point);
  if (!is_lone) return SEEN_REAL | (point == ',' ? SEEN_COMMA : SEEN_DOT);
  if (point == ',') return SEEN_LONE_COMMA;
  return SEEN_LONE_DOT | (d->end[-1] == '0' ? SEEN_LAST_ZERO : 0);
}

static bool may_be_phone(const value *v) {
  span s = span_of(v);
  if (!span_take(&s, "+")) return false;
  int digits = 0;
  while (s.start < s.end) {
    if (span_take_space(&s)) continue;
    if (!is_digit(*s.start)) return false;
    s.start++;
    digits++;
  }
  return digits >= PHONE_DIGITS;
}

// 0 if it is no amount with either decimal mark.
static unsigned classify_amount(const value *v, const table_options *o) {
  amount with_dot, with_comma;
  bool fits_dot = amount_read(&with_dot, v, &(amount_style){'.', o->thousands, o->currency});
  bool fits_comma = amount_read(&with_comma, v, &(amount_style){',', o->thousands, o->currency});
  if (!fits_dot && !fits_comma) return 0;
  const amount *a = fits_dot ? &with_dot : &with_comma;
  if (!numeral_is_exact(&a->number)) return SEEN_CODE;
  unsigned seen = SEEN_AMOUNT;
  if (may_be_phone(v)) seen |= SEEN_PHONE;
  else seen |= a->may_be_id ? SEEN_ID : SEEN_NOT_ID;
  if (v->flags & FIELD_MARKED) seen |= SEEN_QUOTED_MARKS;
  if (fits_dot && fits_comma && with_dot.separator != with_comma.separator)
    return seen | (with_dot.separator ? SEEN_LONE_COMMA : SEEN_LONE_DOT);
  if (fits_dot != fits_comma) seen |= fits_dot ? SEEN_DOT : SEEN_COMMA;
  if (a->separator) seen |= SEEN_GROUPED;
  return seen | (a->number.is_integer ? classify_integer(&a->number) : SEEN_REAL);
}

// For untyped text that is no number as SQL writes one.
static unsigned classify_other(const value *v, const table_options *o) {
  decimal d;
  bool is_quoted = v->flags & FIELD_MARKED;
  bool has_comma = numeral_read(&d, v, ',');
  unsigned seen = has_comma ? classify_numeral(&d, v, ',', o) : SEEN_CODE;
  // The comma may be the reason for the quotes.
  if (seen != SEEN_CODE) return seen | (is_quoted ? SEEN_QUOTED_MARKS : 0);
  seen = classify_amount(v, o);
  if (seen) return seen;
  if (has_comma) return SEEN_CODE;
  if (is_quoted) return SEEN_TEXT;
  if (!o->null_texts.count && word_means_missing(v)) return SEEN_MISSING;
  return SEEN_TEXT | SEEN_BARE_TEXT;
}

ALWAYS_INLINE unsigned classify_digits(const value *v, const table_options *o) {
  decimal d;
  if (!numeral_read(&d, v, '.')) return classify_other(v, o);
  unsigned seen = classify_numeral(&d, v, '.', o);
  if (seen != SEEN_CODE) return seen | (v->flags & FIELD_MARKED ? SEEN_QUOTED_NUMBER : 0);
  // An amount may have a plus.
  seen = o->currency && v->type == VALUE_TEXT ? classify_amount(v, o) : 0;
  return seen ? seen : SEEN_CODE;
}

ALWAYS_INLINE unsigned classify_typed(const value *v, const table_options *o) {
  if (v->type == VALUE_NULL) return 0;
  if (v->type == VALUE_BLOB) return SEEN_BLOB;
  if (v->type == VALUE_INTEGER)
    return SEEN_TYPED | (integer_fits_double(v->integer) ? SEEN_INTEGER : SEEN_WIDE);
  if (v->type == VALUE_REAL) return SEEN_TYPED | SEEN_REAL | SEEN_DOUBLE;
  if (v->type == VALUE_DECIMAL) return SEEN_TYPED | classify_digits(v, o);
  return SEEN_TEXT | SEEN_STRING;
}

ALWAYS_INLINE void add_untyped(evidence *e, const value *v, const table_options *o, int64_t line) {
  if (!(v->flags & FIELD_MARKED)) e->seen |= SEEN_BARE;
  if (!v->size) e->seen |= SEEN_EMPTY;
  if (!v->size || e->is_closed) return;
  unsigned seen = classify_digits(v, o);
  e->seen |= seen;
  if (seen & SEEN_NUMBERS) {
    e->numbers++;
    if (seen & SEEN_DOUBTFUL) example_keep(&e->doubtful, v, line);
    if (seen & SEEN_WIDE) example_keep(&e->wide, v, line);
  } else if (seen != SEEN_MISSING) {
    e->others++;
    example_keep(&e->other, v, line);
    e->is_closed = (e->seen & SEEN_TEXT) && e->others > e->numbers + PATIENCE;
  }
}

void evidence_add_record(evidence *columns, const value *record, const table_options *o) {
  const value *end = record_next(record);
  for (const value *v = record + 1; v < end; v++) {
    evidence *e = &columns[v->column];
    if (v->type == VALUE_TEXT && (v->flags & FIELD_UNTYPED)) add_untyped(e, v, o, record->integer);
    else e->seen |= classify_typed(v, o);
  }
}
