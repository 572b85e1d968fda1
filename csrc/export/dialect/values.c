#include "values.h"

#include "../../base/utf8.h"
#include "moment.h"

const char *value_fault(const transfer *x, const value *v) {
  if (v->type == VALUE_TEXT && !utf8_is_valid(v->bytes, v->size)) return "text that is not UTF-8";
  return x->dialect->value_fault(v);
}

value value_for_class(const value *v, column_class class, scratch *room) {
  bool holds_numbers = class <= CLASS_NUMERIC;
  if (holds_numbers || v->type == VALUE_NULL) return *v;
  value converted = *v;
  const char *end = NULL;
  if (!value_has_bytes(v)) end = put_number(room->text, v);
  else if (class_is_moment(class)) end = moment_write(room->text, v, class);
  if (end)
    converted =
        (value){.type = VALUE_TEXT, .bytes = room->text, .size = (uint32_t)(end - room->text)};
  if (class == CLASS_BLOB) converted.type = VALUE_BLOB;
  return converted;
}
