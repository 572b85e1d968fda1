#include "module.h"

#include <assert.h>
#include <stdlib.h>

#include "query.h"

int module_connect(sqlite3 *db, const char *declaration, size_t size, sqlite3_vtab **table) {
  assert(size >= sizeof **table);
  int result = sqlite3_declare_vtab(db, declaration);
  if (result != SQLITE_OK) return result;
  *table = calloc(1, size);
  return *table ? SQLITE_OK : SQLITE_NOMEM;
}

int module_disconnect(sqlite3_vtab *table) {
  sqlite3_free(table->zErrMsg);
  free(table);
  return SQLITE_OK;
}

int module_declare(task *t, const char *declaration, char **error) {
  int result = task_ok(t) ? sqlite3_declare_vtab(t->db, declaration) : SQLITE_OK;
  if (result != SQLITE_OK) task_fail_sqlite(t, result);
  return module_report(t, error);
}

int module_report(task *t, char **error) {
  const failure *f = &t->failure;
  if (task_ok(t)) return SQLITE_OK;
  sqlite3_free(*error);
  *error = f->line ? sqlite3_mprintf("line %lld: %s", (long long)f->line, f->message)
                   : sqlite3_mprintf("%s", f->message);
  if (f->code == FAIL_NO_MEMORY) return SQLITE_NOMEM;
  return f->sqlite_code ? f->sqlite_code : SQLITE_ERROR;
}

int module_open(size_t size, sqlite3_vtab_cursor **cursor) {
  assert(size >= sizeof **cursor);
  *cursor = calloc(1, size);
  return *cursor ? SQLITE_OK : SQLITE_NOMEM;
}

int module_close(sqlite3_vtab_cursor *cursor) {
  free(cursor);
  return SQLITE_OK;
}

bool module_pass_argument(sqlite3_index_info *info, int column, int position) {
  for (int i = 0; i < info->nConstraint; i++) {
    const struct sqlite3_index_constraint *constraint = &info->aConstraint[i];
    if (constraint->iColumn != column || constraint->op != SQLITE_INDEX_CONSTRAINT_EQ ||
        !constraint->usable)
      continue;
    info->aConstraintUsage[i].argvIndex = position;
    info->aConstraintUsage[i].omit = 1;
    return true;
  }
  return false;
}

int module_fail(sqlite3_vtab *table, int code, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  sqlite3_free(table->zErrMsg);
  table->zErrMsg = sqlite3_vmprintf(format, arguments);
  va_end(arguments);
  return code;
}

void module_raise(sqlite3_context *context, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *message = sqlite3_vmprintf(format, arguments);
  va_end(arguments);
  if (message) sqlite3_result_error(context, message, -1);
  else sqlite3_result_error_nomem(context);
  sqlite3_free(message);
}

void module_result_buffer(sqlite3_context *context, buffer *b, value_type type) {
  assert(type == VALUE_TEXT || type == VALUE_BLOB);
  buffer_text(b); // Even an empty result needs memory, as NULL would be SQL's NULL.
  if (b->failed) {
    sqlite3_result_error_nomem(context);
    free(b->data);
  } else if (type == VALUE_BLOB) sqlite3_result_blob64(context, b->data, b->size, free);
  else sqlite3_result_text64(context, b->data, b->size, free, SQLITE_UTF8);
  *b = (buffer){0};
}

bool module_read_bytes(sqlite3_context *context, sqlite3_value *from, value *v) {
  bool is_text = sqlite3_value_type(from) == SQLITE_TEXT;
  // Asked first, because it is 0 once reading the bytes has failed.
  bool is_empty =
      sqlite3_value_type(from) == SQLITE_NULL || (!is_text && !sqlite3_value_bytes(from));
  const char *bytes;
  if (is_empty) bytes = "";
  else if (is_text) bytes = (const char *)sqlite3_value_text(from);
  else bytes = sqlite3_value_blob(from);
  *v = (value){.type = VALUE_BLOB, .size = (uint32_t)sqlite3_value_bytes(from), .bytes = bytes};
  if (!bytes && context) sqlite3_result_error_nomem(context);
  return bytes != NULL;
}

int module_register_functions(sqlite3 *db, const sql_function *functions, size_t count) {
  int result = SQLITE_OK;
  for (const sql_function *f = functions; f < functions + count && result == SQLITE_OK; f++) {
    sql_callback scalar = f->finish ? NULL : f->call;
    sql_callback step = f->finish ? f->call : NULL;
    result = sqlite3_create_function(db, f->name, f->arguments, SQLITE_UTF8 | f->flags,
                                     (void *)f->variant, scalar, step, f->finish);
  }
  return result;
}

int module_offer_functions(sqlite3 *db, const sql_function *functions, size_t count) {
  int result = SQLITE_OK;
  for (const sql_function *f = functions; f < functions + count && result == SQLITE_OK; f++) {
    bool is_taken;
    result = query_is_listed(db, "PRAGMA function_list", f->name, &is_taken);
    if (result == SQLITE_OK && !is_taken) result = module_register_functions(db, f, 1);
  }
  return result;
}
