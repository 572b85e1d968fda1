// Virtual tables in dumps. A dump fills the shadow tables as ordinary ones and writes the virtual
// table's entry straight into the schema table. We hold those entries back until the shadow tables
// are there, so that a host which forbids that can rebuild the table from them instead.
#ifndef IMPEXP_IMPORT_SCRIPT_VIRTUAL_H
#define IMPEXP_IMPORT_SCRIPT_VIRTUAL_H

#include "state.h"

// Holds back an INSERT of a virtual table's entry into the schema table. Returns whether it was
// one, or failed.
bool script_handle_declaration(script *s, const statement *parsed);

// After a statement has run: remembers a virtual table that it created.
void script_note_virtual(script *s, const statement *parsed);

// Makes the tables whose entries were held back.
void script_declare_virtual(script *s);

// After a failure: whether it only came from how dumps write virtual tables, and has been dealt
// with.
bool script_recover_virtual(script *s, const statement *parsed);

// Adds defensive mode as the cause of the failure, and the way out.
void script_blame_defensive(script *s);

#endif
