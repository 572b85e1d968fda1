// Finds the places in a document where rows may lie, without keeping the document.
#ifndef IMPEXP_IMPORT_JSON_JSON_OUTLINE_H
#define IMPEXP_IMPORT_JSON_JSON_OUTLINE_H

#include "json_stream.h"

#define OUTLINE_PATHS_SHOWN 5
#define OUTLINE_PATH_BYTES 80

typedef struct json_outline {
  int64_t object_arrays; // Arrays of objects, apart from those inside an array.
  const char *usual_key; // Of the last of them that lies at the top under such a key, or NULL.
  bool is_mixed;         // That one holds other values too.

  // For messages. Each path is in quotes.
  int64_t paths;
  char path_list[OUTLINE_PATHS_SHOWN * (OUTLINE_PATH_BYTES + sizeof ", \"\"") + sizeof ", ..."];
  bool has_keyed;                          // Some object holds several objects and nothing else.
  char keyed_path[OUTLINE_PATH_BYTES + 1]; // Empty for the document itself.
} json_outline;

// Moves past the object at the cursor. If `skips`, its arrays may hold items that are not JSON.
// After a failure, the outline is that of the part before it.
bool json_outline_read(json_outline *found, json_cursor *c, bool skips);

// Writes a clause that names the places and the options which read them, or "" if there are none.
void json_outline_advise(const json_outline *found, char *advice, size_t size);

#endif
