// Finds rows without a parent. SQLite's foreign_key_check says which tables have any. A join then
// tells them apart, which that pragma cannot: a mended orphan must not excuse a new one.
#ifndef IMPEXP_IMPORT_KEYS_ORPHANS_H
#define IMPEXP_IMPORT_KEYS_ORPHANS_H

#include "ledger.h"

// Notes the orphans that are there now, which are not the import's fault. Looks in the databases
// that the transaction has written to, and with `everywhere` also in all others that are not
// locked.
void orphans_note_old(ledger *l, bool everywhere);

// Lists all other orphans in the ledger's table `orphans`. Returns whether there are any.
bool orphans_find_new(ledger *l);

// Adds to that list the imported rows that refer to a listed one, through any number of steps.
void orphans_add_descendants(ledger *l);

#endif
