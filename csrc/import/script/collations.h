// Definitions that name a collation which the connection lacks.
//
// One that has a stand-in goes by that name until the script ends. Any other is swapped only for
// the CREATE itself, so SQLite refuses whatever would compare by it later.
#ifndef IMPEXP_IMPORT_SCRIPT_COLLATIONS_H
#define IMPEXP_IMPORT_SCRIPT_COLLATIONS_H

#include "state.h"

// Fails unless the connection has every stand-in.
bool collations_check_options(task *t, const script_options *o);

// Returns whether the statement was such a definition, and has run. The task tells how it went.
bool collations_handle_definition(script *s, const statement *parsed);

// If the failure is for want of a collation or function, adds who needs it and what to do.
void collations_explain(script *s, const char *sql);

// Before the commit: gives the schema its own text back, and warns of each stand-in.
void collations_finish(script *s);

#endif
