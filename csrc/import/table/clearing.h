// The option ifExists: empties or drops a table before an import, and harms no other.
//
// A parent loses its rows with the keys switched off, so that no ON DELETE reaches its children.
// They must have their parents again by the end of the import.
#ifndef IMPEXP_IMPORT_TABLE_CLEARING_H
#define IMPEXP_IMPORT_TABLE_CLEARING_H

#include "group.h"
#include "invented_keys.h"
#include "target.h"

// Does what the options say with a table that exists, inside the open transaction.
bool clearing_run(const target *to, group *g);

// Fails the task unless the keys of its children still fit a table that was made anew.
bool clearing_check_children(const target *to);

// Fails the task if a new row got a key by which a child refers to an old one. No foreign key
// would notice that the child has changed its parent.
void clearing_check_invented(const target *to, invented_keys *invented, attempts *tries);

#endif
