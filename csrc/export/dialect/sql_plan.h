// Plans a typed call's SQL script: a dump for SQLite, or one for another database.
#ifndef IMPEXP_EXPORT_DIALECT_SQL_PLAN_H
#define IMPEXP_EXPORT_DIALECT_SQL_PLAN_H

#include "../exporter.h"

void sql_plan(exporter *e, const options *o);

#endif
