#include "sql_limits.h"

#include "../base/platform.h"
#include "../sql/rows_table.h"

#define ONLY_READ (-1) // For sqlite3_limit.

#define KEPT 0        // The limit stays as it is.
#define ANY INT32_MAX // SQLite lowers it to the most that it was built for.

static const struct {
  int limit;
  int least[LIMITS_FOR_COPY + 1]; // By limit_need.
} floors[] = {{SQLITE_LIMIT_LENGTH, {KEPT, KEPT, KEPT, ANY}},
              {SQLITE_LIMIT_COLUMN, {KEPT, KEPT, ANY, ANY}},
              {SQLITE_LIMIT_SQL_LENGTH, {100000, ANY, ANY, ANY}},
              {SQLITE_LIMIT_EXPR_DEPTH, {30, 1000, 1000, 1000}},
              {SQLITE_LIMIT_COMPOUND_SELECT, {10, 500, 500, 500}},
              {SQLITE_LIMIT_VDBE_OP, {25000, ANY, ANY, ANY}},
              {SQLITE_LIMIT_FUNCTION_ARG, {8, ANY, ANY, ANY}},
              {SQLITE_LIMIT_LIKE_PATTERN_LENGTH, {50, ANY, ANY, ANY}},
              {SQLITE_LIMIT_VARIABLE_NUMBER, {ANY, ANY, ANY, ANY}}};

// A virtual table's width is checked only as it connects, and these stay connected.
static void connect_wide_tables(sqlite3 *db) {
  int columns = sqlite3_limit(db, SQLITE_LIMIT_COLUMN, ONLY_READ);
  if (columns > ROWS_TABLE_COLUMNS) return;
  sqlite3_limit(db, SQLITE_LIMIT_COLUMN, ANY);
  sqlite3_stmt *statement = NULL;
  sqlite3_prepare_v2(db,
                     "SELECT 1 FROM impexp_rows(NULL), pragma_table_list, pragma_table_info(''), "
                     "pragma_table_xinfo(''), pragma_foreign_key_list(''), pragma_index_list('')",
                     -1, &statement, NULL);
  sqlite3_finalize(statement);
  sqlite3_limit(db, SQLITE_LIMIT_COLUMN, columns);
}

limits limits_raise(sqlite3 *db, limit_need need) {
  limits saved = {{0}};
  for (size_t i = 0; i < COUNT_OF(floors); i++) {
    int limit = floors[i].limit;
    saved.values[limit] = sqlite3_limit(db, limit, ONLY_READ);
    if (saved.values[limit] < floors[i].least[need])
      sqlite3_limit(db, limit, floors[i].least[need]);
  }
  connect_wide_tables(db);
  return saved;
}

void limits_restore(sqlite3 *db, const limits *saved) {
  for (size_t i = 0; i < COUNT_OF(floors); i++)
    sqlite3_limit(db, floors[i].limit, saved->values[floors[i].limit]);
}
