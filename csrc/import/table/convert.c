#include "convert.h"

#include "../numeral.h"

static bool means_null(const converter *c, const value *v) {
  if (v->size || !(v->flags & FIELD_UNTYPED)) return false;
  return c->empty_is_null || !(v->flags & FIELD_MARKED);
}

// For a numeric column. Text that is no number stays as it is.
ALWAYS_INLINE bool to_number(converter *c, value *v, column_kind kind, char point, int64_t line) {
  decimal d;
  if (means_null(c, v)) {
    tally_add(&c->nulled, line);
    v->type = VALUE_NULL;
    return true;
  }
  if (!numeral_read(&d, v, point)) {
    // SQLite reads a dot as a decimal point whatever we say.
    if (point == ',' && numeral_read(&d, v, '.')) return !numeral_may_be_grouped(&d);
    if (numeral_read(&d, v, ',') || numeral_last_of_marks(v)) tally_add(&c->unconverted, line);
    return true;
  }
  *v = numeral_value(&d);
  bool is_rounded = v->type == VALUE_INTEGER ? kind == KIND_REAL && !numeral_fits_double(d.digits)
                                             : !numeral_is_exact(&d);
  if (is_rounded) tally_add(&c->rounded, line);
  return true;
}

static bool is_bare(const value *v) { return v->flags == FIELD_UNTYPED; }

static bool may_be_encoded_blob(const converter *c, const value *v) {
  if (v->type != VALUE_TEXT || (v->flags & FIELD_LITERAL)) return false;
  return !(is_bare(v) && c->reader->marks_all_text);
}

// For a column that keeps any value as it is given: a number is one only if that loses nothing.
static void to_plain_number(value *v, char point) {
  decimal d;
  if (!is_bare(v) && v->type != VALUE_DECIMAL) return;
  if (numeral_read(&d, v, point) && numeral_is_plain(&d, v) && numeral_is_exact(&d))
    *v = numeral_value(&d);
}

bool convert_field(converter *c, batch *b, size_t index, column_kind kind, char point,
                   int64_t line) {
  value *v = batch_values(b) + index;
  if (kind == KIND_REAL && v->type == VALUE_INTEGER && !integer_fits_double(v->integer))
    tally_add(&c->rounded, line);
  if (kind == KIND_TEXT || (v->type != VALUE_TEXT && v->type != VALUE_DECIMAL)) return true;
  if (v->type == VALUE_DECIMAL) point = '.';
  if (kind == KIND_NUMBER || kind == KIND_REAL) return to_number(c, v, kind, point, line);
  bool is_blob = kind == KIND_BLOB && may_be_encoded_blob(c, v) &&
                 reader_decode_blob(b, index, c->reader->blobs);
  if (!is_blob) to_plain_number(v, point);
  return true;
}

void convert_report(const converter *c, task *t) {
  tally_warn(
      &c->rounded, t, "NUMBERS_ROUNDED",
      "numbers were rounded to fit a numeric column (%lld); a TEXT column keeps every digit");
  tally_warn(
      &c->nulled, t, "EMPTY_AS_NULL",
      "empty text in a numeric column was stored as NULL (%lld); the option types overrides this");
  tally_warn(&c->unconverted, t, "AMBIGUOUS_NUMBERS",
             "numbers with a comma were stored as text (%lld); the option decimal names the "
             "decimal mark, and thousands must not be separated");
}
