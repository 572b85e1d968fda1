// Walks documents to the values that a dotted path names, and passes over all else.
//
// A name may itself hold dots. At an array, a number picks one item, and a name looks in them all.
#ifndef IMPEXP_IMPORT_JSON_JSON_PATH_H
#define IMPEXP_IMPORT_JSON_JSON_PATH_H

#include "../tally.h"
#include "json_stream.h"

// An array or object on the way.
typedef struct json_level {
  char closing;
  const char *rest; // Of the path.
  int64_t items;    // Begun so far.
} json_level;

// Zero it and set `path`, which is "" for the documents themselves.
typedef struct json_walk {
  const char *path;
  int depth;
  json_level levels[JSON_MAX_DEPTH];
  int64_t documents, document_line;
  bool has_found, awaits_find; // In any document, and in the current one.
  tally documents_without;
} json_walk;

// Moves to the next such value, which the caller must move past. False at the end of the input, or
// with the source's failure set.
bool json_walk_next(json_walk *w, json_cursor *c);

// After a failure in a document of one line among others, moves past that line and clears the
// failure. Otherwise returns false.
bool json_walk_abandon_line(json_walk *w, json_cursor *c);

#endif
