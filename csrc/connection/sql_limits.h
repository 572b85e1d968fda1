// An application lowers SQLite's limits to suit its own statements, and a job's must still compile.
#ifndef IMPEXP_CONNECTION_SQL_LIMITS_H
#define IMPEXP_CONNECTION_SQL_LIMITS_H

#include "../base/sqlite.h"

#define LIMIT_COUNT (SQLITE_LIMIT_VARIABLE_NUMBER + 1)

typedef struct limits {
  int values[LIMIT_COUNT];
} limits;

typedef enum limit_need {
  // Leaves what guards against runaway SQL, and what keeps stored rows and tables readable.
  LIMITS_FOR_SCRIPT,
  LIMITS_FOR_ROWS,  // Storing rows with SQL that is all ours.
  LIMITS_FOR_QUERY, // Reading the caller's query.
  LIMITS_FOR_COPY,  // Reading what is stored.
} limit_need;

// Returns the limits as they were.
limits limits_raise(sqlite3 *db, limit_need need);
void limits_restore(sqlite3 *db, const limits *saved);

#endif
