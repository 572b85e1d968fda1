// PRAGMA case_sensitive_like. It redefines a function, which fails while any statement is active,
// and SQLite then damages the built-in LIKE of the whole process. So it never runs here. The caller
// runs it after the script if nothing that follows it uses LIKE, or else before a second run.
#ifndef IMPEXP_IMPORT_SCRIPT_LIKE_H
#define IMPEXP_IMPORT_SCRIPT_LIKE_H

#include "state.h"

void script_set_like(script *s, bool is_sensitive);

// Before a statement runs: fails if it could use LIKE under the wrong setting. NULL stands for an
// INSERT of plain values.
bool script_check_like(script *s, const statement *parsed);

// After the transaction has ended: hands the pragma to the caller.
void script_finish_like(script *s);

#endif
