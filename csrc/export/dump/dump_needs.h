// Warns of the collations and functions that a dump names and plain SQLite lacks.
#ifndef IMPEXP_EXPORT_DUMP_DUMP_NEEDS_H
#define IMPEXP_EXPORT_DUMP_DUMP_NEEDS_H

#include "dump_state.h"

// Call when the plan is complete. Each is warned of once, with the objects that name it.
void dump_warn_of_needs(dump *d);

#endif
