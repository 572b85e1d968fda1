// Changes the text of the schema, inside a transaction. Defensive mode keeps a script from doing
// so, and is lifted for these statements alone. They call no function, which the application could
// have replaced, and the schema table has no triggers.
#ifndef IMPEXP_SQL_SCHEMA_EDIT_H
#define IMPEXP_SQL_SCHEMA_EDIT_H

#include "query.h"

// Stores the SQL of one row of the schema table. The connection does not see it yet.
void schema_edit_store(task *t, const char *schema, int64_t rowid, const char *sql);

// Has the connection read that schema again, now and after a rollback.
void schema_edit_reload(task *t, const char *schema);

#endif
