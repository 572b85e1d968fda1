#include "values.h"

#include "../../base/utf8.h"
#include "instant.h"
#include "moment.h"

const char *value_fault(const transfer *x, const value *v) {
  if (v->type == VALUE_TEXT && !utf8_is_valid(v->bytes, v->size)) return "text that is not UTF-8";
  return x->dialect->value_fault(v);
}

_Static_assert(INSTANT_MAX <= sizeof(scratch), "a date must fit the scratch");

static char *put_number_or_date(char *out, const value *v, const formatter *f) {
  date_unit unit = (date_unit)(f->layout.kinds[v->column] >> CLASS_BITS);
  instant at;
  if (unit == DATES_KEEP || !instant_read(&at, v, unit)) return put_number(out, v);
  return instant_write(out, at, class_of(v, f) != CLASS_DATE);
}

value value_for_column(const value *v, const formatter *f, scratch *room) {
  column_class class = class_of(v, f);
  bool holds_numbers = class <= CLASS_NUMERIC;
  if (holds_numbers || v->type == VALUE_NULL) return *v;
  value converted = *v;
  const char *end = NULL;
  if (!value_has_bytes(v)) end = put_number_or_date(room->text, v, f);
  else if (class_is_moment(class)) end = moment_write(room->text, v, class);
  if (end)
    converted =
        (value){.type = VALUE_TEXT, .bytes = room->text, .size = (uint32_t)(end - room->text)};
  if (class == CLASS_BLOB) converted.type = VALUE_BLOB;
  return converted;
}
