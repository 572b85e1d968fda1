// What an element's attributes say about its value, and that value.
#ifndef IMPEXP_IMPORT_XML_XML_VALUES_H
#define IMPEXP_IMPORT_XML_XML_VALUES_H

#include "../../xml/tokenizer.h"
#include "../reader.h"

typedef struct xml_traits {
  uint8_t type;   // The value_type that a TYPE names, as in an export, or 0.
  bool is_base64; // By its ENCODING, for TEXT and BLOB.
  bool is_nil;
  bool has_data;              // In attributes other than these and the label.
  const xml_attribute *label; // The name of <field name="id">. Valid as long as the tag.
} xml_traits;

// For the tokenizer's start tag.
xml_traits xml_traits_of(const xml_tokenizer *t);

// Whether that is a value as an export writes it.
ALWAYS_INLINE bool xml_is_exported(xml_traits traits) {
  return traits.type && !traits.has_data && !traits.label;
}

// Whether the attribute is data, rather than XML's own.
bool xml_is_data(const xml_tokenizer *t, const xml_attribute *a);

// Whether it is the TYPE or ENCODING that the traits hold.
ALWAYS_INLINE bool xml_is_marker(xml_traits traits, const xml_attribute *a) {
  if (!traits.type) return false;
  return xml_is(a->name, "TYPE") || (traits.is_base64 && xml_is(a->name, "ENCODING"));
}

xml_string xml_type_name(uint8_t type);

ALWAYS_INLINE bool xml_is_blank(const buffer *text, size_t from) {
  for (size_t i = from; i < text->size; i++)
    if ((uint8_t)text->data[i] > ' ') return false;
  return true;
}

// Adds the value of an element that has a type. False if the text is not of that type, or without
// memory.
bool xml_add_typed(batch *into, xml_traits traits, xml_string text);

#endif
