// What a script remembers of the collations that it names and the connection lacks.
#ifndef IMPEXP_IMPORT_SCRIPT_COLLATIONS_STATE_H
#define IMPEXP_IMPORT_SCRIPT_COLLATIONS_STATE_H

#include "../../base/buffer.h"

// One spelling of a missing collation's name.
typedef struct substitute {
  const char *spelling, *name;
  const char *stand_in; // NULL unless the option collations names one.
  const char *text;     // What the schema holds meanwhile: a comment as a mark, and another name.
  bool was_put_back;
} substitute;

typedef struct substitutes {
  buffer items;
  const char *mark; // How each `text` starts. It is random, so no statement holds it.
} substitutes;

#endif
