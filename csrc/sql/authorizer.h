// An authorizer that answers SQLITE_IGNORE makes a column or a function read as NULL, and a
// statement do nothing, all without an error. It cannot be read back and must stay in force, so
// these look at what it makes of a statement. Each fails the task with FAIL_FORBIDDEN.
#ifndef IMPEXP_SQL_AUTHORIZER_H
#define IMPEXP_SQL_AUTHORIZER_H

#include "query.h"

// That the schema, and the pragmas and functions that our own SQL relies on, can be read.
bool authorizer_check_catalog(task *t);

// That no column which the query names, or selects with *, is hidden. Follows views.
bool authorizer_check_reads(task *t, const char *sql);

// That a transaction or a savepoint could begin, commit and roll back.
bool authorizer_check_transactions(task *t);

// That a compiled INSERT, CREATE, DROP or ALTER does something. Other statements pass.
bool authorizer_check_write(task *t, sqlite3_stmt *statement);

#endif
