// Sends a statement to the file that handles its kind, or else to SQLite.
#ifndef IMPEXP_IMPORT_SCRIPT_DISPATCH_H
#define IMPEXP_IMPORT_SCRIPT_DISPATCH_H

#include "state.h"

// `parsed` is the text of `record`, which is no plain INSERT. The task tells how it went.
void script_dispatch(script *s, const statement *parsed, const value *record);

#endif
