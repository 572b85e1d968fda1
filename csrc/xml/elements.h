// Picks elements by name from a document in memory. C++ may include this.
#ifndef IMPEXP_XML_ELEMENTS_H
#define IMPEXP_XML_ELEMENTS_H

#include "../base/failure.h"

typedef struct xml_text {
  const char *bytes; // Not terminated.
  size_t size;
} xml_text;

// `path` is such as "root/list/item", and `attributes` has names and values in turn. No name has
// its prefix. Returns whether to go on.
typedef bool (*xml_visitor)(void *context, xml_text path, const xml_text *attributes, size_t count);

// Visits each element whose name is among `names`, which spaces separate.
void xml_visit_elements(xml_text document, const char *names, xml_visitor visit, void *context,
                        failure *f);

#endif
