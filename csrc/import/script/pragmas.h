// What each of SQLite's pragmas does in a script, which runs in one transaction and inside a SQL
// function. A pragma that is not listed here only reads, or works before the first write
// (page_size, encoding), or is restored by script.c (writable_schema), or is the host's own. It
// runs in place.
#ifndef IMPEXP_IMPORT_SCRIPT_PRAGMAS_H
#define IMPEXP_IMPORT_SCRIPT_PRAGMAS_H

#include "state.h"

// Returns whether the statement was of this kind. The task tells how it went.
bool script_handle_pragma(script *s, token first);

// After a failure: sets back what the script's pragmas changed.
void script_restore_settings(script *s);

#endif
