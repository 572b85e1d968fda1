// The steps from a SQLite database to a script for another server.
#ifndef IMPEXP_EXPORT_DIALECT_DIALECT_PLAN_H
#define IMPEXP_EXPORT_DIALECT_DIALECT_PLAN_H

#include "../exporter.h"
#include "../sql_options.h"

// Plans the script that the "dialect" option asks for.
void dialect_plan(exporter *e, const sql_options *o);

#endif
