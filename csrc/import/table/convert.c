#include "convert.h"

#include "../../base/codec.h"
#include "../numeral.h"

bool convert_blob(batch *b, size_t index, bool is_hex) {
  const value *given = batch_values(b) + index;
  char *start = given->type == VALUE_TEXT ? batch_reserve(b, given->size) : NULL;
  if (!start) return false;
  value *v = batch_values(b) + index;
  // Words would pass for base64 if it could have spaces or lack its padding.
  if (!is_hex && (v->size % 4 || memchr(v->bytes, ' ', v->size))) return false;
  const char *end = (is_hex ? hex_decode : base64_decode)(start, v->bytes, v->size);
  if (!end) return false;
  *v = (value){
      .type = VALUE_BLOB, .column = v->column, .size = (uint32_t)(end - start), .bytes = start};
  buffer_commit(&b->bytes, end);
  return true;
}

ALWAYS_INLINE bool to_number(converter *c, value *v, column_kind kind, char point, int64_t line) {
  decimal d;
  if (v->type == VALUE_DECIMAL) point = '.';
  else if (!v->size && (v->flags & FIELD_UNTYPED) &&
           (c->empty_is_null || !(v->flags & FIELD_QUOTED))) {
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
  bool is_wide = v->type == VALUE_INTEGER ? kind == KIND_REAL && !numeral_fits_double(d.digits)
                                          : !numeral_is_exact(&d);
  if (is_wide) tally_add(&c->rounded, line);
  return true;
}

bool convert_field(converter *c, batch *b, size_t index, column_kind kind, char point,
                   int64_t line) {
  value *v = batch_values(b) + index;
  if (kind == KIND_TEXT || (v->type != VALUE_TEXT && v->type != VALUE_DECIMAL)) return true;
  if (kind == KIND_NUMBER || kind == KIND_REAL) return to_number(c, v, kind, point, line);
  bool is_bare = v->flags == FIELD_UNTYPED, is_typed = v->type == VALUE_DECIMAL;
  if (kind == KIND_BLOB && !is_typed && !(v->flags & FIELD_EXACT) &&
      !(is_bare && c->reader->quotes_all_text) && convert_blob(b, index, c->reader->has_hex_blobs))
    return true;
  decimal d;
  if ((is_bare || is_typed) && numeral_read(&d, v, is_typed ? '.' : point) &&
      numeral_is_plain(&d, v) && numeral_is_exact(&d))
    *v = numeral_value(&d);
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
