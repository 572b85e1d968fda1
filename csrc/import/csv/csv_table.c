#include "csv_table.h"

#include <stdlib.h>

#include "../../connection/connection.h"
#include "../../sql/column_names.h"
#include "../../sql/module.h"
#include "../../sql/query.h"
#include "../../sql/token.h"
#include "csv_fields.h"

#define MAX_RECORD_BYTES (64 * 1024 * 1024)
// Before them come the names of the module, the schema and the table.
#define FIRST_ARGUMENT 3

enum { FILENAME, DATA, SCHEMA, COLUMNS, HEADER, ARGUMENT_COUNT };

typedef struct csv_table {
  sqlite3_vtab base;
  struct task task; // Owns the arguments.
  const char *arguments[ARGUMENT_COUNT];
  bool has_header;
  int columns; // 0 if only the schema tells.
} csv_table;

typedef struct csv_cursor {
  sqlite3_vtab_cursor base;
  struct task task;
  struct source source;
  csv_syntax syntax;
  batch row; // Empty at the end.
  int64_t rowid;
} csv_cursor;

static parse_result parse(void *context, batch *into, value *header) {
  csv_cursor *c = context;
  return csv_read_fields(&c->syntax, &c->source, into, header);
}

static bool read_row(csv_cursor *c) {
  batch_clear(&c->row);
  return text_read_record(&c->source, parse, c, &c->row) ||
         fail_with(&c->task.failure, &c->source.failure);
}

static void stop_reading(csv_cursor *c) {
  source_close(&c->source);
  batch_free(&c->row);
  task_free(&c->task);
}

// Reads the first record.
static bool start_reading(csv_cursor *c, const csv_table *table) {
  const char *path = table->arguments[FILENAME], *data = table->arguments[DATA];
  const char *refusal = path ? connection_file_refusal(table->task.db) : NULL;
  stop_reading(c);
  c->task = (task){.db = table->task.db};
  c->syntax.dialect = CSV_STANDARD;
  c->source.limit = MAX_RECORD_BYTES;
  c->source.limit_advice = "a quote may be missing";
  if (refusal) return fail(&c->task.failure, FAIL_FORBIDDEN, "%s", refusal);
  bool is_open = path ? source_open(&c->source, &c->task, path)
                      : source_open_memory(&c->source, &c->task, data, strlen(data));
  return is_open && read_row(c);
}

static void read_argument(csv_table *table, const char *text) {
  static const char *const names[] = {"FILENAME", "DATA", "SCHEMA", "COLUMNS", "HEADER"};
  task *t = &table->task;
  token name = token_at(text), rest = token_after(name);
  int i = 0;
  while (i < ARGUMENT_COUNT && !token_is(name, names[i])) i++;
  bool is_flag = i == HEADER && rest.kind == TOKEN_END;
  if (i == ARGUMENT_COUNT || !(is_flag || token_accept(&rest, "=")))
    fail(&t->failure, FAIL_INVALID_ARGUMENT,
         "bad argument %s; expected filename=, data=, schema=, columns= or header=", text);
  else if (table->arguments[i])
    fail(&t->failure, FAIL_INVALID_ARGUMENT, "the argument %s is given twice",
         token_text(&t->memory, name));
  else if (rest.kind == TOKEN_QUOTED && token_after(rest).kind == TOKEN_END)
    table->arguments[i] = token_text(&t->memory, rest);
  else table->arguments[i] = is_flag ? "yes" : arena_text(&t->memory, rest.start);
}

static bool check_arguments(csv_table *table) {
  // In pairs of off and on.
  static const char *const switches[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
  failure *f = &table->task.failure;
  const char *const *given = table->arguments;
  int header = given[HEADER] ? names_find(switches, COUNT_OF(switches), given[HEADER]) : 0;
  char *end = NULL;
  long columns = given[COLUMNS] ? strtol(given[COLUMNS], &end, 10) : 0;
  if (!given[FILENAME] == !given[DATA])
    fail(f, FAIL_INVALID_ARGUMENT, "give either filename= or data=");
  if (header < 0) fail(f, FAIL_INVALID_ARGUMENT, "header= must be yes or no");
  if (end && (*end || columns < 1 || columns > READER_MAX_COLUMNS))
    fail(f, FAIL_INVALID_ARGUMENT, "columns= must be from 1 to %d", READER_MAX_COLUMNS);
  table->has_header = header % 2 == 1;
  table->columns = (int)columns;
  return task_ok(&table->task);
}

// The CREATE TABLE statement that tells SQLite the columns.
static const char *describe(csv_table *table) {
  task *t = &table->task;
  csv_cursor first = {0};
  int fields = start_reading(&first, table) ? (int)batch_values(&first.row)->size : 0;
  fail_with(&t->failure, &first.task.failure);
  if (!table->columns && !table->arguments[SCHEMA]) table->columns = fields ? fields : 1;
  const char **names = arena_alloc(&t->memory, sizeof *names * (size_t)table->columns);
  for (int i = 0; names && i < table->columns; i++) {
    const value *field = table->has_header && i < fields ? batch_values(&first.row) + 1 + i : NULL;
    names[i] = field ? arena_copy(&t->memory, field->bytes, field->size)
                     : arena_format(&t->memory, "c%d", i);
  }
  stop_reading(&first);
  if (table->arguments[SCHEMA] || !names) return table->arguments[SCHEMA];
  names_make_distinct(t, names, table->columns);
  buffer sql = {0};
  for (int i = 0; i < table->columns; i++)
    buffer_format(&sql, "%s\"%w\" TEXT", i ? "," : "CREATE TABLE x(", names[i]);
  buffer_append_text(&sql, ")");
  return arena_take(&t->memory, &sql);
}

static int disconnect_table(sqlite3_vtab *table) {
  task_free(&((csv_table *)table)->task);
  return module_disconnect(table);
}

static int connect_table(sqlite3 *db, void *aux, int argc, const char *const *argv,
                         sqlite3_vtab **out, char **error) {
  (void)aux;
  csv_table *table = calloc(1, sizeof *table);
  if (!table) return SQLITE_NOMEM;
  task *t = &table->task;
  t->db = db;
  for (int i = FIRST_ARGUMENT; i < argc; i++) read_argument(table, argv[i]);
  const char *declaration = check_arguments(table) ? describe(table) : NULL;
  int result = module_declare(t, declaration, error);
  // A view or trigger in someone else's database must not read our files.
  if (result == SQLITE_OK)
    sqlite3_vtab_config(db, table->arguments[FILENAME] ? SQLITE_VTAB_DIRECTONLY
                                                       : SQLITE_VTAB_INNOCUOUS);
  if (result == SQLITE_OK) *out = &table->base;
  else disconnect_table(&table->base);
  return result;
}

// A function of its own, or SQLite would also offer csv as a table without arguments.
static int create_table(sqlite3 *db, void *aux, int argc, const char *const *argv,
                        sqlite3_vtab **out, char **error) {
  return connect_table(db, aux, argc, argv, out, error);
}

static int best_index(sqlite3_vtab *table, sqlite3_index_info *info) {
  (void)table;
  info->estimatedCost = 1e6;
  return SQLITE_OK;
}

static int open_cursor(sqlite3_vtab *table, sqlite3_vtab_cursor **cursor) {
  (void)table;
  return module_open(sizeof(csv_cursor), cursor);
}

static int close_cursor(sqlite3_vtab_cursor *cursor) {
  stop_reading((csv_cursor *)cursor);
  return module_close(cursor);
}

static int check_row(csv_cursor *c) {
  const csv_table *table = (csv_table *)c->base.pVtab;
  const value *record = batch_count(&c->row) ? batch_values(&c->row) : NULL;
  // Only columns= asks for some fields to be left out.
  if (record && table->columns && !table->arguments[COLUMNS] && (int)record->size > table->columns)
    fail_at(&c->task.failure, FAIL_MALFORMED, record->integer,
            "the row has %d fields, but the first has %d; columns= sets how many to read",
            (int)record->size, table->columns);
  return module_report(&c->task, &c->base.pVtab->zErrMsg);
}

static int next(sqlite3_vtab_cursor *cursor) {
  csv_cursor *c = (csv_cursor *)cursor;
  c->rowid++;
  read_row(c);
  return check_row(c);
}

static int filter(sqlite3_vtab_cursor *cursor, int plan, const char *text, int argc,
                  sqlite3_value **argv) {
  (void)plan;
  (void)text;
  (void)argc;
  (void)argv;
  csv_cursor *c = (csv_cursor *)cursor;
  const csv_table *table = (csv_table *)cursor->pVtab;
  c->rowid = 1;
  if (start_reading(c, table) && table->has_header) read_row(c);
  return check_row(c);
}

static int eof(sqlite3_vtab_cursor *cursor) { return !batch_count(&((csv_cursor *)cursor)->row); }

static int column(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int i) {
  const value *record = batch_values(&((csv_cursor *)cursor)->row);
  int limit = ((csv_table *)cursor->pVtab)->columns;
  if (i < (int)record->size && (!limit || i < limit))
    module_result(context, record + 1 + i, SQLITE_TRANSIENT);
  return SQLITE_OK;
}

static int rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *id) {
  *id = ((csv_cursor *)cursor)->rowid;
  return SQLITE_OK;
}

int csv_table_register(sqlite3 *db) {
  static const sqlite3_module module = {.xCreate = create_table,
                                        .xConnect = connect_table,
                                        .xBestIndex = best_index,
                                        .xDisconnect = disconnect_table,
                                        .xDestroy = disconnect_table,
                                        .xOpen = open_cursor,
                                        .xClose = close_cursor,
                                        .xFilter = filter,
                                        .xNext = next,
                                        .xEof = eof,
                                        .xColumn = column,
                                        .xRowid = rowid};
  bool is_taken;
  int result = query_is_listed(db, "PRAGMA module_list", "csv", &is_taken);
  return result != SQLITE_OK || is_taken ? result : sqlite3_create_module(db, "csv", &module, NULL);
}
