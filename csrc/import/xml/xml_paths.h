// A tree of the distinct paths that elements and attributes have, and the names that they give.
#ifndef IMPEXP_IMPORT_XML_XML_PATHS_H
#define IMPEXP_IMPORT_XML_XML_PATHS_H

#include "../../xml/tokenizer.h"

#define XML_MAX_PATHS 20000
#define XML_TOP_PATH 0 // Has no name. All others lie below it.
#define XML_PATH_BUCKETS 4096

typedef enum xml_path_kind {
  PATH_ELEMENT,
  PATH_LABEL, // An element that is named by its attribute, as <field name="id"> is.
  PATH_ATTRIBUTE,
  PATH_OWN_TEXT, // That of a row's element.
} xml_path_kind;

typedef struct xml_path {
  xml_string name;
  xml_path_kind kind;
  int parent, depth;
  size_t full_size; // Of its dotted name, at most.
  int next_in_bucket;
  int follower; // The path that was asked for after this one, the last time.

  // The user's to fill in.
  bool repeats;
  int64_t last_parent; // Tells one element of the parent's path from the next.
  int column;          // Or -1.
  bool is_markup;      // It was seen within text.
  bool is_schema;      // It describes the rows, so nothing in it is one.
  bool has_children, has_attributes, has_text;
  int64_t count;
} xml_path;

// A zeroed struct is empty.
typedef struct xml_paths {
  buffer items;
  arena names;
  int last;
  int buckets[XML_PATH_BUCKETS];
} xml_paths;

// Valid until a path is added.
ALWAYS_INLINE xml_path *xml_path_at(const xml_paths *paths, int index) {
  return buffer_items(&paths->items, xml_path) + index;
}

ALWAYS_INLINE int xml_path_count(const xml_paths *paths) {
  return (int)buffer_count(&paths->items, xml_path);
}

// Adds the top path. False without memory.
bool xml_paths_begin(xml_paths *paths);
void xml_paths_free(xml_paths *paths);

int xml_path_search(xml_paths *paths, int parent, xml_path_kind kind, xml_string name, source *s);

ALWAYS_INLINE bool xml_path_is(const xml_path *p, int parent, xml_path_kind kind, xml_string name) {
  return p->parent == parent && p->kind == kind && xml_same(p->name, name);
}

// Returns that path, which is added if it is new, or -1 with the source's failure set. Rows mostly
// have one order, so it first tries what came next the last time.
ALWAYS_INLINE int xml_path_find(xml_paths *paths, int parent, xml_path_kind kind, xml_string name,
                                source *s) {
  int likely = xml_path_at(paths, paths->last)->follower;
  if (!xml_path_is(xml_path_at(paths, likely), parent, kind, name))
    return xml_path_search(paths, parent, kind, name, s);
  paths->last = likely;
  return likely;
}

// Appends a name with each _xHHHH_ turned into its character.
void xml_append_unescaped(buffer *out, xml_string name);

// Appends the names from the top down to this path, with dots between them.
void xml_append_dotted(buffer *out, const xml_paths *paths, int index);

#endif
