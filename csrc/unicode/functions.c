// What the functions share.
#include "functions.h"

#include "../sql/module.h"

void unicode_refuse_status(sqlite3_context *context, const char *what, icu_status status) {
  if (status == ICU_NO_MEMORY) sqlite3_result_error_nomem(context);
  else module_raise(context, "%s: %s", what, icu_find()->text.u_errorName(status));
}

bool unicode_compiles(sqlite3 *db, const char *sql) {
  sqlite3_stmt *statement = NULL;
  int result = sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
  sqlite3_finalize(statement);
  return result == SQLITE_OK;
}
