// Gathers the elements and attributes of one row, and their values.
//
// A function that returns false has set the source's failure. A fault of the row alone is kept in
// `problem`, and reading goes on to the row's end.
#ifndef IMPEXP_IMPORT_XML_XML_ROW_H
#define IMPEXP_IMPORT_XML_XML_ROW_H

#include "xml_paths.h"
#include "xml_values.h"

// An element or attribute. They are listed in the order of the document, the row's element first.
typedef struct xml_node {
  int path;
  uint32_t parent;
  uint32_t end; // The first node that is not inside it.
  int value;    // Among the row's values, or -1.
  int64_t line;
} xml_node;

// An element that is open.
typedef struct xml_level {
  uint32_t node;
  xml_traits traits;
  bool has_text, has_children;
  bool has_structure; // A child that is not known as markup, or that is set apart as a field.
  size_t text_start;
  // How far the lists went before its first child.
  size_t nodes, values, bytes, markup;
} xml_level;

// Zero it, set the tokenizer and begin the paths.
typedef struct xml_row {
  xml_tokenizer *tokenizer;
  option_list null_texts;
  xml_paths paths; // They last from one row and pass to the next.

  batch *into;
  size_t first_value;
  buffer nodes;
  buffer markup; // The paths, as ints, of elements that were found within text.
  failure problem;
  int depth; // 0 between rows.
  xml_level levels[XML_MAX_DEPTH + 2];
} xml_row;

ALWAYS_INLINE xml_node *xml_row_nodes(const xml_row *r) {
  return buffer_items(&r->nodes, xml_node);
}
ALWAYS_INLINE size_t xml_row_size(const xml_row *r) { return buffer_count(&r->nodes, xml_node); }

// Starts a row, whose values go to the end of the batch. Its text starts with the tokenizer's.
bool xml_row_begin(xml_row *r, batch *into, int64_t line);

// Gives the open element the attributes of the tokenizer's start tag, or those that traits hold.
bool xml_row_add_attributes(xml_row *r, xml_traits except);
bool xml_row_add_markers(xml_row *r, xml_traits traits);

// Adds a column that is whole: the tokenizer is at its end tag, and holds its text and no other.
bool xml_row_add_column(xml_row *r, int path, xml_traits traits, int64_t line);

// Reads on from the tokenizer's tag, which is the first inside the row, to the row's end. A row of
// text alone is a problem if it `needs_columns`. `start` is the tokenizer's offset at the row.
bool xml_row_read(xml_row *r, int64_t start, bool needs_columns);

// False if the row that began at that offset is over the source's limit.
bool xml_row_check_size(xml_row *r, int64_t start);

void xml_row_free(xml_row *r);

#endif
