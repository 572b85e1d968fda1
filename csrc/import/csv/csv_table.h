// The read-only virtual table csv, with the arguments of SQLite's own.
#ifndef IMPEXP_IMPORT_CSV_CSV_TABLE_H
#define IMPEXP_IMPORT_CSV_CSV_TABLE_H

#include "../../base/sqlite.h"

// Leaves a module of that name alone.
int csv_table_register(sqlite3 *db);

#endif
