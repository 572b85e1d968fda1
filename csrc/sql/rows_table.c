#include "rows_table.h"

#include <assert.h>

#include "module.h"

// SQL cannot make a pointer, so the table is empty for anyone else.
#define POINTER_TYPE "impexp_rows"

typedef struct rows_cursor {
  sqlite3_vtab_cursor base;
  row_run rest;
} rows_cursor;

static int connect_table(sqlite3 *db, void *aux, int argc, const char *const *argv,
                         sqlite3_vtab **table, char **error) {
  (void)aux, (void)argc, (void)argv, (void)error;
  buffer sql = {0};
  buffer_append_text(&sql, "CREATE TABLE x(");
  for (int i = 0; i < ROWS_TABLE_COLUMNS; i++) buffer_format(&sql, "c%d,", i);
  buffer_append_text(&sql, "run HIDDEN)");
  int result =
      sql.failed ? SQLITE_NOMEM : module_connect(db, buffer_text(&sql), sizeof **table, table);
  buffer_free(&sql);
  return result;
}

static int best_index(sqlite3_vtab *table, sqlite3_index_info *info) {
  (void)table;
  return module_pass_argument(info, ROWS_TABLE_COLUMNS, 1) ? SQLITE_OK : SQLITE_CONSTRAINT;
}

static int open_cursor(sqlite3_vtab *table, sqlite3_vtab_cursor **cursor) {
  (void)table;
  return module_open(sizeof(rows_cursor), cursor);
}

static int filter(sqlite3_vtab_cursor *cursor, int plan, const char *text, int argc,
                  sqlite3_value **argv) {
  (void)plan, (void)text;
  const row_run *rows = argc ? sqlite3_value_pointer(argv[0], POINTER_TYPE) : NULL;
  ((rows_cursor *)cursor)->rest = rows ? *rows : (row_run){0};
  return SQLITE_OK;
}

static int next(sqlite3_vtab_cursor *cursor) {
  row_run *rest = &((rows_cursor *)cursor)->rest;
  assert(rest->count > 0);
  rest->count--;
  if (rest->count) rest->first += rest->stride;
  return SQLITE_OK;
}

static int eof(sqlite3_vtab_cursor *cursor) { return !((rows_cursor *)cursor)->rest.count; }

static int column(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int i) {
  if (i < ROWS_TABLE_COLUMNS)
    module_result(context, ((rows_cursor *)cursor)->rest.first + i, SQLITE_STATIC);
  return SQLITE_OK;
}

// Any rising numbers will do, so this is minus the number of rows that are left.
static int rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *id) {
  *id = -(sqlite3_int64)((rows_cursor *)cursor)->rest.count;
  return SQLITE_OK;
}

int rows_table_register(sqlite3 *db) {
  static const sqlite3_module module = {.xConnect = connect_table,
                                        .xBestIndex = best_index,
                                        .xDisconnect = module_disconnect,
                                        .xOpen = open_cursor,
                                        .xClose = module_close,
                                        .xFilter = filter,
                                        .xNext = next,
                                        .xEof = eof,
                                        .xColumn = column,
                                        .xRowid = rowid};
  return sqlite3_create_module(db, "impexp_rows", &module, NULL);
}

void rows_table_select(buffer *sql, int columns) {
  for (int i = 0; i < columns; i++) buffer_format(sql, "%sc%d", i ? "," : " SELECT ", i);
  buffer_append_text(sql, " FROM impexp_rows(?)");
}

int rows_table_bind(sqlite3_stmt *statement, row_run *rows) {
  return sqlite3_bind_pointer(statement, 1, rows, POINTER_TYPE, NULL);
}
