// Guesses which element makes a row, from the outline of the document. In this order:
//
// 1. In what an export wrote, the children of the root.
// 2. In a feed, its entries, even if it has none.
// 3. The outermost element that repeats and has columns, outside any schema.
// 4. A child of the root that repeats and is its only kind.
// 5. The children of the root.
//
// A long document is judged by its start. The reader then shows the outline all that lies outside
// the rows, and a second element that fits rule 3 makes the document ambiguous.
#ifndef IMPEXP_IMPORT_XML_XML_OUTLINE_H
#define IMPEXP_IMPORT_XML_XML_OUTLINE_H

#include "xml_paths.h"
#include "xml_values.h"

// Zero it, set the tokenizer and begin the paths.
typedef struct xml_outline {
  xml_tokenizer *tokenizer;
  xml_paths paths;
  int rows; // The path of the rows, or XML_TOP_PATH for any child of the root.
  bool is_export, is_feed;
  bool is_atom; // By the root's namespace.
  int64_t serial;
  struct {
    int path;
    int64_t serial;
  } levels[XML_MAX_DEPTH + 1]; // The open elements, by depth.
} xml_outline;

// Reads as much of the document as it takes to set `rows`. False once the task or the source has
// failed.
bool xml_outline_find_rows(xml_outline *o, task *t);

// Starts another pass.
void xml_outline_rewind(xml_outline *o);

// Takes in the tokenizer's tag, which lies outside the rows or starts one. Returns its path, or -1
// with the source's failure set.
int xml_outline_follow(xml_outline *o);

// Whether the rows are anything but all the children of the root.
bool xml_outline_has_guessed(const xml_outline *o);

#endif
