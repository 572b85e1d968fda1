// Changes a connection's on/off pragmas for a moment, without disturbing its running statements.
#ifndef IMPEXP_SQL_FLAGS_H
#define IMPEXP_SQL_FLAGS_H

#include "query.h"

// Returns whether that changed the flag. An authorizer may forbid it, which is no failure.
bool flag_change(task *t, const char *pragma, bool setting);

// Undoes a change, also in a task that has failed.
void flag_restore(task *t, const char *pragma, bool setting);

// Gives SQLite's defaults to the flags that decide the names of a query's columns and the order of
// its rows. They count when it is compiled. Pass the result to flags_leave_defaults.
unsigned flags_enter_defaults(task *t);
void flags_leave_defaults(task *t, unsigned changed);

#endif
