// AUTOINCREMENT counters and statistics under the option dropExisting.
#ifndef IMPEXP_IMPORT_SCRIPT_BOOKKEEPING_H
#define IMPEXP_IMPORT_SCRIPT_BOOKKEEPING_H

#include "state.h"

// Before an INSERT into one of SQLite's own tables.
void bookkeeping_note_insert(script *s, const statement *parsed);

// A dump may give an object's counter or statistics before it defines the object, and the DROP of
// the old one would delete them. Call these two around that DROP.
void bookkeeping_hide(script *s, const char *name);
void bookkeeping_reveal(script *s);

// Dumps clear all counters, being written for an empty database. Runs such a statement so that it
// spares the tables that the script has not defined, and returns whether it was one.
bool bookkeeping_handle_reset(script *s, const statement *parsed);

#endif
