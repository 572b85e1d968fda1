// Which columns and rows of a table a dump holds.
#ifndef IMPEXP_EXPORT_DUMP_DUMP_ROWS_H
#define IMPEXP_EXPORT_DUMP_DUMP_ROWS_H

#include "dump_state.h"

// Adds INSERTs of `columns`, a quoted list, for the rows that `clause` picks: all if it is NULL.
void dump_query(dump *d, const object *o, const char *columns, bool names_columns,
                const char *clause);

// Adds an ordinary table's rows, with their rowids where a restore would number them otherwise.
void dump_table_rows(dump *d, const object *table);

// Adds a virtual table's definition, and its rows unless its shadow tables carry them.
void dump_virtual_table(dump *d, const object *table);

// Adds an FTS5 table's settings, such as its ranking function.
void dump_fts5_settings(dump *d, const object *table);

// Whether the virtual table's shadow tables go into the dump.
bool dump_copies_shadows(dump *d, const object *table);

#endif
