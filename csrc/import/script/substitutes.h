// Swaps the names of missing collations in a definition, and puts them back in the stored schema.
//
// To register a stand-in would be simpler, but SQLite removes no collation while a statement runs,
// and an import runs inside one. A swap is also undone by any rollback.
#ifndef IMPEXP_IMPORT_SCRIPT_SUBSTITUTES_H
#define IMPEXP_IMPORT_SCRIPT_SUBSTITUTES_H

#include "state.h"

// The entry for the name after a COLLATE, valid until the next call. NULL if the connection has
// that collation, or on failure.
const substitute *substitutes_find(script *s, token name);

// Puts back the names that have a stand-in, or else those that have none.
void substitutes_put_back(script *s, bool with_stand_in);

// Whether the connection has the collation.
bool collation_exists(task *t, const char *name);

#endif
