// Has SQLite run one statement inside the import's transaction.
#ifndef IMPEXP_IMPORT_SCRIPT_EXECUTE_H
#define IMPEXP_IMPORT_SCRIPT_EXECUTE_H

#include "state.h"

// Opens the transaction, or fails if the script may write no more.
bool script_begin_writing(script *s);

// Runs the statement as it stands, and counts the rows that it changes.
bool script_execute(script *s, const statement *parsed);

#endif
