// Which namespace a name is in.
#ifndef IMPEXP_XML_NAMESPACES_H
#define IMPEXP_XML_NAMESPACES_H

#include "state.h"

// The parts of a name before and after its colon. The prefix may be empty.
xml_string xml_prefix(xml_string name);
xml_string xml_local_name(xml_string name);

// The namespace that a prefix has at the last start tag, or an empty string. The empty prefix gives
// that of elements; an attribute without a prefix has none.
xml_string xml_namespace(const xml_tokenizer *t, xml_string prefix);

// Whether it is the name of an attribute that declares a namespace.
ALWAYS_INLINE bool xml_is_binding(xml_string name) {
  const size_t size = strlen("xmlns");
  if (name.size < size || memcmp(name.bytes, "xmlns", size)) return false;
  return name.size == size || name.bytes[size] == ':';
}

// For the tokenizer: takes in what an attribute of the open element declares, and forgets what
// closed elements did.
bool xml_bind(xml_tokenizer *t, const xml_attribute *a);
void xml_unbind(xml_tokenizer *t);

#endif
