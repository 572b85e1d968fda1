// Plans a SQL dump for SQLite: dump_begin, then dump_selected for each selection, then dump_end.
#ifndef IMPEXP_EXPORT_DUMP_DUMP_H
#define IMPEXP_EXPORT_DUMP_DUMP_H

#include "dump_state.h"

bool dump_begin(dump *d, exporter *e, const char *schema);

// Adds the catalog's selection, with its indexes, triggers and counters, and clears it.
void dump_selected(dump *d);
bool dump_end(dump *d);

// Restores the AUTOINCREMENT counters of the selected tables.
void dump_counters(dump *d, const object *sequence);

// Drops the selected objects of one kind.
void dump_drop_each(dump *d, object_kind kind, const char *keyword);

#endif
