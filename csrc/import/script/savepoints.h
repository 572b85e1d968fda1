// A script's own BEGIN, COMMIT, ROLLBACK and savepoints. Each becomes a savepoint of ours, named by
// its depth, so that the script can end neither the import's transaction nor the caller's.
#ifndef IMPEXP_IMPORT_SCRIPT_SAVEPOINTS_H
#define IMPEXP_IMPORT_SCRIPT_SAVEPOINTS_H

#include "state.h"

// Returns whether the statement was of this kind. The task tells how it went.
bool script_handle_savepoint(script *s, token first);

// Opens the import's transaction and the script's savepoints, where they are not open yet.
bool script_open_transaction(script *s);

// Fails if the script has ended inside a transaction of its own.
bool script_check_closed(script *s);

#endif
