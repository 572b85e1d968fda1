// What every virtual table and SQL function here does alike.
#ifndef IMPEXP_SQL_MODULE_H
#define IMPEXP_SQL_MODULE_H

#include "../base/sqlite.h"
#include "../base/task.h"
#include "../base/value.h"

// Declares the table and allocates its zeroed struct, which module_disconnect frees.
int module_connect(sqlite3 *db, const char *declaration, size_t size, sqlite3_vtab **table);
int module_disconnect(sqlite3_vtab *table);

// Declares a table unless the task has failed, and then reports.
int module_declare(task *t, const char *declaration, char **error);

// The task's outcome as a result code. A failure's message replaces *error.
int module_report(task *t, char **error);

// Allocates a zeroed cursor, which module_close frees.
int module_open(size_t size, sqlite3_vtab_cursor **cursor);
int module_close(sqlite3_vtab_cursor *cursor);

// Has xFilter receive the value that `column` equals as its argument number `position`, from 1.
// False if the plan has no such value.
bool module_pass_argument(sqlite3_index_info *info, int column, int position);

// Sets the table's message, as sqlite3_mprintf formats, and returns `code`.
int module_fail(sqlite3_vtab *table, int code, const char *format, ...);

// Raises a SQL error, as sqlite3_mprintf formats.
void module_raise(sqlite3_context *context, const char *format, ...);

// Hands the buffer's memory to SQLite as a VALUE_TEXT or VALUE_BLOB, and leaves it empty.
void module_result_buffer(sqlite3_context *context, buffer *b, value_type type);

// A value's bytes, cast to a BLOB and never NULL. Without memory, returns false and raises an error
// in `context`, if there is one.
bool module_read_bytes(sqlite3_context *context, sqlite3_value *from, value *v);

ALWAYS_INLINE void module_result(sqlite3_context *context, const value *v,
                                 sqlite3_destructor_type lifetime) {
  if (v->type == VALUE_INTEGER) sqlite3_result_int64(context, v->integer);
  else if (v->type == VALUE_REAL) sqlite3_result_double(context, v->real);
  else if (v->type == VALUE_BLOB) sqlite3_result_blob(context, v->bytes, (int)v->size, lifetime);
  else if (v->type != VALUE_NULL) sqlite3_result_text(context, v->bytes, (int)v->size, lifetime);
}

typedef void (*sql_callback)(sqlite3_context *, int, sqlite3_value **);

typedef struct sql_function {
  const char *name;
  int arguments; // -1 for any number.
  int flags;
  sql_callback call; // An aggregate's step, if `finish` is set.
  void (*finish)(sqlite3_context *);
  intptr_t variant; // For module_variant, where one callback serves several names.
} sql_function;

int module_register_functions(sqlite3 *db, const sql_function *functions, size_t count);

// Registers only those whose names the host and the application have not taken.
int module_offer_functions(sqlite3 *db, const sql_function *functions, size_t count);

#define module_variant(context) ((intptr_t)sqlite3_user_data(context))

#endif
