// SQL functions that the sqlite3 shell has and drivers lack.
#ifndef IMPEXP_EXTRAS_EXTRAS_H
#define IMPEXP_EXTRAS_EXTRAS_H

#include "../sql/module.h"

// Leaves alone the names that the host or the application has already defined.
int extras_register(sqlite3 *db);

void extra_readfile(sqlite3_context *context, int argc, sqlite3_value **argv);
void extra_writefile(sqlite3_context *context, int argc, sqlite3_value **argv);
void extra_base64(sqlite3_context *context, int argc, sqlite3_value **argv);

// With no argument, a new UUID. Its variant is the type of the result.
void extra_uuid(sqlite3_context *context, int argc, sqlite3_value **argv);

#endif
