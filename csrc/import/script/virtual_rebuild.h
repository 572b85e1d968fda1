// Makes a virtual table from ordinary tables that hold what its shadow tables held, using only what
// defensive mode allows: it creates the table and inserts the rows through it.
#ifndef IMPEXP_IMPORT_SCRIPT_VIRTUAL_REBUILD_H
#define IMPEXP_IMPORT_SCRIPT_VIRTUAL_REBUILD_H

#include "../../base/task.h"

// Fails with FAIL_SQL where the rows cannot be had that way.
bool virtual_rebuild(task *t, const char *name, const char *sql);

// Whether all of those tables are empty.
bool virtual_has_no_content(task *t, const char *name, const char *sql);

#endif
