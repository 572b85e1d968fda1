// What the functions share.
#include "functions.h"

#include <stdarg.h>

void unicode_refuse(sqlite3_context *context, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *message = sqlite3_vmprintf(format, arguments);
  va_end(arguments);
  if (message) sqlite3_result_error(context, message, -1);
  else sqlite3_result_error_nomem(context);
  sqlite3_free(message);
}

void unicode_refuse_status(sqlite3_context *context, const char *what, icu_status status) {
  if (status == ICU_NO_MEMORY) sqlite3_result_error_nomem(context);
  else unicode_refuse(context, "%s: %s", what, icu_find()->text.u_errorName(status));
}

bool unicode_compiles(sqlite3 *db, const char *sql) {
  sqlite3_stmt *statement = NULL;
  int result = sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
  sqlite3_finalize(statement);
  return result == SQLITE_OK;
}
