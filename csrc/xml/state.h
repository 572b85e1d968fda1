// The tokenizer's state, its limits and the tags that it gives. tokenizer.h says how to use them.
#ifndef IMPEXP_XML_STATE_H
#define IMPEXP_XML_STATE_H

#include "../base/utf8.h"
#include "../io/source.h"

#define XML_MAX_DEPTH 1000
#define XML_MAX_ATTRIBUTES 4096 // Of one element. As many namespaces may be in scope.

typedef struct xml_string {
  const char *bytes; // Not terminated, but BUFFER_SLACK follows.
  size_t size;
} xml_string;

#define XML_STRING(literal) ((xml_string){literal, sizeof(literal) - 1})

ALWAYS_INLINE bool xml_same(xml_string a, xml_string b) {
  return a.size == b.size && !memcmp(a.bytes, b.bytes, a.size);
}
#define xml_is(string, literal) xml_same(string, XML_STRING(literal))

// The two arguments of %.*s for a name in a message.
#define XML_SHOWN_BYTES 200
#define XML_SHOWN(name) (int)utf8_truncate((name).bytes, (name).size, XML_SHOWN_BYTES), (name).bytes

typedef struct xml_attribute {
  xml_string name, value;
} xml_attribute;

// Its strings are valid until the next token.
typedef struct xml_tag {
  bool is_end;
  int depth; // 1 for the root's start and end.
  int64_t line;
  xml_string name; // As written, with its prefix.
  const xml_attribute *attributes;
  size_t attribute_count;
} xml_tag;

// Zero it and set the first group.
typedef struct xml_tokenizer {
  struct source *source;       // Takes the failure.
  bool allows_many_documents;  // Or none.
  bool allows_byte_references; // Any &#xHH;, even for a character that XML forbids.

  xml_tag tag;
  // Each token appends its text, from `text_start` on. The caller empties it when it likes.
  buffer text;
  size_t text_start;
  int64_t offset; // Bytes of text that have been read.

  int depth;
  bool is_in_empty_element, has_root, has_doctype, is_version_1_1;
  buffer attributes, values;
  buffer names;                        // Of the open elements, end to end.
  size_t name_ends[XML_MAX_DEPTH + 1]; // By depth.
  buffer bindings, binding_text;
} xml_tokenizer;

// The name of the open element at that depth.
ALWAYS_INLINE xml_string xml_open_name(const xml_tokenizer *t, int depth) {
  size_t start = t->name_ends[depth - 1];
  return (xml_string){t->names.data + start, t->name_ends[depth] - start};
}

#endif
