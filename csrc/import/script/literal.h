// The values of a plain INSERT, read as SQLite would evaluate them.
#ifndef IMPEXP_IMPORT_SCRIPT_LITERAL_H
#define IMPEXP_IMPORT_SCRIPT_LITERAL_H

#include "../../base/batch.h"

ALWAYS_INLINE const char *literal_skip_space(const char *p) {
  while (is_space(*p)) p++;
  return p;
}

// Adds the value at `p` and returns its end. Takes a number, text, a BLOB, NULL, and the replace()
// and unistr() calls that dumps write line ends with; returns NULL for all else. `end` is at a NUL.
const char *literal_read(const char *p, const char *end, batch *into);

#endif
