// Statements that cannot run inside the import's transaction. They run after the commit, in their
// order, and a script is refused where that would change what it means.
#ifndef IMPEXP_IMPORT_SCRIPT_POSTPONED_H
#define IMPEXP_IMPORT_SCRIPT_POSTPONED_H

#include "state.h"

// Returns whether the statement was of this kind. The task tells how it went.
bool script_handle_postponed(script *s, token first);

// Keeps a copy of the SQL for script_run_postponed.
void script_postpone(script *s, const char *sql);

// Fails if the statement names something in a database that the script has detached.
bool script_check_detached(script *s, const statement *parsed);

void script_run_postponed(script *s);

#endif
