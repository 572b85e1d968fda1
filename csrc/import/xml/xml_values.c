#include "xml_values.h"

#include "../../base/codec.h"
#include "../../base/utf8.h"
#include "../../xml/namespaces.h"

#define BASE64_GROUP 4
#define INFINITY_DIGITS "9e999"

xml_string xml_type_name(uint8_t type) {
  static const char *const names[] = {[VALUE_INTEGER] = "INTEGER",
                                      [VALUE_REAL] = "REAL",
                                      [VALUE_TEXT] = "TEXT",
                                      [VALUE_BLOB] = "BLOB",
                                      [VALUE_NULL] = "NULL"};
  return (xml_string){names[type], strlen(names[type])};
}

static uint8_t type_named(xml_string name) {
  if (xml_is(name, "TEXT")) return VALUE_TEXT;
  if (xml_is(name, "INTEGER")) return VALUE_INTEGER;
  if (xml_is(name, "REAL")) return VALUE_REAL;
  if (xml_is(name, "BLOB")) return VALUE_BLOB;
  return xml_is(name, "NULL") ? VALUE_NULL : 0;
}

static bool is_nil_attribute(const xml_tokenizer *t, xml_string name) {
  xml_string prefix = xml_prefix(name);
  if (!prefix.size || !xml_is(xml_local_name(name), "nil")) return false;
  xml_string uri = xml_namespace(t, prefix);
  if (!uri.size) return xml_is(prefix, "xsi"); // A fragment often lacks the declaration.
  return xml_is(uri, "http://www.w3.org/2001/XMLSchema-instance") ||
         xml_is(uri, "http://www.w3.org/2000/10/XMLSchema-instance") ||
         xml_is(uri, "http://www.w3.org/1999/XMLSchema-instance");
}

bool xml_is_data(const xml_tokenizer *t, const xml_attribute *a) {
  if (xml_is_binding(a->name)) return false;
  xml_string prefix = xml_prefix(a->name);
  if (!prefix.size) return true;
  if (xml_is(xml_local_name(a->name), "nil")) return !is_nil_attribute(t, a->name);
  return !xml_is(prefix, "xsi") && !xml_is(a->name, "xml:space");
}

xml_traits xml_traits_of(const xml_tokenizer *t) {
  const xml_tag *tag = &t->tag;
  xml_traits traits = {0};
  bool says_base64 = false;
  for (size_t i = 0; i < tag->attribute_count; i++) {
    const xml_attribute *a = tag->attributes + i;
    if (xml_is(a->name, "TYPE")) {
      traits.type = type_named(a->value);
      traits.has_data |= !traits.type;
    } else if (xml_is(a->name, "ENCODING") && xml_is(a->value, "base64")) {
      says_base64 = true;
    } else if (xml_is(a->name, "name") &&
               (xml_is(tag->name, "field") || xml_is(tag->name, "column"))) {
      traits.label = a;
    } else if (xml_is_data(t, a)) {
      traits.has_data = true;
    } else if (is_nil_attribute(t, a->name)) {
      traits.is_nil = xml_is(a->value, "true") || xml_is(a->value, "1");
    }
  }
  traits.is_base64 = says_base64 && (traits.type == VALUE_TEXT || traits.type == VALUE_BLOB);
  traits.has_data |= says_base64 && !traits.is_base64;
  return traits;
}

// base64_decode would also take text without its padding, which may have been cut off.
static char *decode_base64(char *out, xml_string text) {
  char *end = base64_decode(out, text.bytes, text.size);
  if (!end) return NULL;
  size_t padding = 0;
  for (size_t i = text.size; i-- > 0 && (text.bytes[i] == '=' || is_space(text.bytes[i]));)
    padding += text.bytes[i] == '=';
  const size_t group_bytes = BASE64_GROUP - 1;
  return padding < group_bytes && ((size_t)(end - out) + padding) % group_bytes == 0 ? end : NULL;
}

// The original writes each byte of a BLOB as the character with that number.
static char *decode_bytes(char *out, xml_string text) {
  for (const char *p = text.bytes, *end = p + text.size; p < end;) {
    uint32_t character = (uint8_t)*p;
    int size = character < FIRST_NON_ASCII ? 1 : utf8_read(p, end, &character);
    if (!size || character > UINT8_MAX) return NULL;
    *out++ = (char)character;
    p += size;
  }
  return out;
}

// The end of at least one digit, or NULL.
ALWAYS_INLINE const char *skip_digits(const char *p, const char *end) {
  const char *start = p;
  while (p < end && is_digit(*p)) p++;
  return p > start ? p : NULL;
}

// Copies a number in JSON's notation, or Inf as the original writes it. NULL for other text.
static char *copy_number(char *out, xml_string text, bool is_real) {
  const char *start = text.bytes, *end = start + text.size;
  while (start < end && is_space(*start)) start++;
  while (start < end && is_space(end[-1])) end--;
  if (start < end && *start == '-') *out++ = *start++;
  if (xml_is(((xml_string){start, (size_t)(end - start)}), "Inf"))
    return put_literal(out, INFINITY_DIGITS);
  const char *p = skip_digits(start, end);
  if (!p || (*start == '0' && p > start + 1)) return NULL;
  bool is_whole = p == end;
  if (p < end && *p == '.') p = skip_digits(p + 1, end);
  if (p && p < end && (*p == 'e' || *p == 'E')) {
    p++;
    if (p < end && (*p == '+' || *p == '-')) p++;
    p = skip_digits(p, end);
  }
  if (p != end) return NULL;
  out = put_bytes(out, start, (size_t)(end - start));
  return is_real && is_whole ? put_literal(out, ".0") : out;
}

bool xml_add_typed(batch *into, xml_traits traits, xml_string text) {
  if (traits.type == VALUE_NULL) return batch_add(into, value_null());
  char *out = batch_reserve(into, text.size + strlen(INFINITY_DIGITS));
  if (!out) return false;
  value v = {.type = traits.type, .flags = FIELD_LITERAL};
  if (traits.is_base64) out = decode_base64(out, text);
  else if (traits.type == VALUE_TEXT) out = put_bytes(out, text.bytes, text.size);
  else if (traits.type == VALUE_BLOB) out = decode_bytes(out, text);
  else {
    v.type = VALUE_DECIMAL;
    out = copy_number(out, text, traits.type == VALUE_REAL);
  }
  return out && batch_add_written(into, v, out);
}
