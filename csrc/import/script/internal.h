// Statements on SQLite's own tables. Dumps create and fill them in ways that only work in some
// builds, in some orders, or not at all.
#ifndef IMPEXP_IMPORT_SCRIPT_INTERNAL_H
#define IMPEXP_IMPORT_SCRIPT_INTERNAL_H

#include "state.h"

// Returns whether the statement was of this kind. The task tells how it went.
bool script_handle_internal(script *s, const statement *parsed);

// Before the commit: declares virtual tables, tidies the counters and checks an edited schema.
void script_finish_internal(script *s);

#endif
