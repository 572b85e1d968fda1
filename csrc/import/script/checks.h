// Statements that must not run: those that reach other files, and those that are not for SQLite.
// These checks read the text, because an authorizer would displace the application's.
#ifndef IMPEXP_IMPORT_SCRIPT_CHECKS_H
#define IMPEXP_IMPORT_SCRIPT_CHECKS_H

#include "state.h"

#define SCRIPT_FOREIGN_ADVICE "importSql translates it, given the option dialect"

// Fails on a command of another program and, unless the script is trusted, on a statement that
// reaches beyond the database.
bool script_check_reach(script *s, const statement *parsed);

// The other database that the text was written for, or NULL.
const char *script_foreign_origin(const char *text);

#endif
