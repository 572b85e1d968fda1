// Something that was guessed or changed in some rows, for one warning about them all.
#ifndef IMPEXP_IMPORT_TALLY_H
#define IMPEXP_IMPORT_TALLY_H

#include "../base/task.h"

typedef struct tally {
  int64_t count, first_line;
} tally;

ALWAYS_INLINE void tally_add(tally *n, int64_t line) {
  if (n->count == 0) n->first_line = line;
  n->count++;
}

// Warns unless the count is 0. `format` takes the count, as %lld.
void tally_warn(const tally *n, task *t, const char *code, const char *format);

#endif
