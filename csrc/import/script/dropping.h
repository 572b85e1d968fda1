// Drops an object for the option dropExisting, and harms no other.
//
// A table goes with the keys switched off, so that no ON DELETE reaches its children. They must
// have their parents again by the end, even if the script turns the keys off as dumps do.
#ifndef IMPEXP_IMPORT_SCRIPT_DROPPING_H
#define IMPEXP_IMPORT_SCRIPT_DROPPING_H

#include "state.h"

// `type` is as in the schema table. The texts must last as long as the task.
void dropping_run(script *s, const char *schema, const char *type, const char *name);

// Call it before an object is dropped because the script needs its name.
void dropping_note_displaced(script *s, const char *schema, const char *type, const char *name);

// Before the commit: fails if a child or a virtual table has suffered, and warns of lost indexes
// and triggers.
void dropping_finish(script *s);

#endif
