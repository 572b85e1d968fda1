// Running our own SQL for a task. Formats are sqlite3_mprintf's. A call that fails records why in
// the task, and once a task has failed they all do nothing, so a run of them needs one check.
#ifndef IMPEXP_SQL_QUERY_H
#define IMPEXP_SQL_QUERY_H

#include "../base/sqlite.h"
#include "../base/task.h"
#include "../base/value.h"

#define FIRST_ATTACHED_DATABASE 2 // After main and temp.

// The caller finalizes the statement. NULL on failure.
sqlite3_stmt *query_prepare(task *t, const char *format, ...);

// True if there is a row. `statement` may be NULL.
bool query_step(task *t, sqlite3_stmt *statement);

// Runs one statement to its end.
bool query_run(task *t, const char *format, ...);

// Runs a statement that opens a transaction or a savepoint, and then `lock` unless that is NULL.
// Sets task.guard if they have run. Once SQLite runs out of memory inside a SQL function it
// compiles nothing more there, not even ROLLBACK. But it rolls back when a reading statement ends
// in that state, so one is kept running until query_end_guard.
void query_begin_guarded(task *t, const char *sql, sqlite3_stmt *lock);
void query_end_guard(task *t);

// The first column of the first row: 0, or NULL, if there is none. Text is in the task's arena.
int64_t query_integer(task *t, const char *format, ...);
const char *query_text(task *t, const char *format, ...);

// A column of the current row, copied to the task's arena; "" for NULL.
const char *query_column(task *t, sqlite3_stmt *statement, int column);

// Whether a statement's first column ever equals `name`, ignoring case.
bool query_lists(task *t, const char *sql, const char *name);

// The same without a task. Returns SQLITE_NOMEM or SQLITE_OK; after any other failure, such as an
// authorizer's refusal, the name is not found.
int query_is_listed(sqlite3 *db, const char *sql, const char *name, bool *found);

// Starts a read transaction on `schema` that lasts until the caller finalizes the statement. Unlike
// BEGIN, this does not capture what the application writes meanwhile.
sqlite3_stmt *query_pin(task *t, const char *schema);

// "table" or "view", or NULL if the schema has neither of that name.
const char *query_object_type(task *t, const char *schema, const char *name);

// Whether the primary key has an index. Only an INTEGER PRIMARY KEY, which is the rowid, has none.
bool query_has_key_index(task *t, const char *schema, const char *table);

// These read a value as UTF-8, without copying. False without memory.
ALWAYS_INLINE bool query_read_typed(sqlite3_value *from, int type, value *v) {
  *v = (value){.type = (uint8_t)type};
  if (type == SQLITE_INTEGER) v->integer = sqlite3_value_int64(from);
  else if (type == SQLITE_FLOAT) v->real = sqlite3_value_double(from);
  else if (type != SQLITE_NULL) {
    v->bytes =
        type == SQLITE_TEXT ? (const void *)sqlite3_value_text(from) : sqlite3_value_blob(from);
    v->size = (uint32_t)sqlite3_value_bytes(from);
    return v->bytes || (type == SQLITE_BLOB && !v->size);
  }
  return true;
}

ALWAYS_INLINE bool query_read_value(sqlite3_value *from, value *v) {
  return query_read_typed(from, sqlite3_value_type(from), v);
}

// Binds without copying.
int query_bind(sqlite3_stmt *statement, int index, const value *v);

#define SWITCH_UNCHANGED (-1)

// Reads a SQLITE_DBCONFIG switch, after setting it unless `setting` is SWITCH_UNCHANGED.
bool query_switch(sqlite3 *db, int option, int setting);

#endif
