// Finds what D1 would refuse, before any of the script is written.
#ifndef IMPEXP_EXPORT_DUMP_D1_CHECKS_H
#define IMPEXP_EXPORT_DUMP_D1_CHECKS_H

#include "dump_state.h"

// Checks a selected table's columns and foreign keys.
void d1_check_table(dump *d, const object *table);

// Fails if dropping the selected tables would change the rows of another.
void d1_check_drops(dump *d);

// Reads the rows of `table` that the section holds. Returns whether they may need PIECES_TABLE.
bool d1_check_rows(dump *d, const object *table, const section *rows);

#endif
