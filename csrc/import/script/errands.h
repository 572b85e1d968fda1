// SQL that a script hands to its caller.
#ifndef IMPEXP_IMPORT_SCRIPT_ERRANDS_H
#define IMPEXP_IMPORT_SCRIPT_ERRANDS_H

#include "state.h"

// Makes room for it, since a lack of memory after the commit is too late.
void script_reserve_errand(script *s, size_t size);

#endif
