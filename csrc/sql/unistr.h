// unistr(), which dumps from newer shells call, for hosts older than SQLite 3.50.
#ifndef IMPEXP_SQL_UNISTR_H
#define IMPEXP_SQL_UNISTR_H

#include "../base/sqlite.h"

int unistr_register(sqlite3 *db);

#endif
