// One attempt at one input: reader, then shaper, then storer.
#ifndef IMPEXP_IMPORT_TABLE_LOADER_H
#define IMPEXP_IMPORT_TABLE_LOADER_H

#include "group.h"
#include "part.h"

// Begins the group if that is not done, as late as it can: a survey needs no lock.
void loader_run(task *t, table_part *part, group *g);

#endif
