// The original's SQL functions and C API: two thin doors to export/ and import/.
#include "base/visibility.h"

#include "impexp.h"

#include <limits.h>

#include "connection/connection.h"
#include "connection/file_function.h"
#include "export/original/original.h"
#include "export/original/quote.h"
#include "import/script/script.h"
#include "sql/authorizer.h"

static int64_t import_script(task *t, const char *path, bool skips) {
  // The original stores whatever bytes it reads, so nothing is taken for Windows-1252.
  source input = {.decoder.never_1252 = true};
  script_prepare_source(&input);
  if (!path) fail(&t->failure, FAIL_INVALID_ARGUMENT, "the file name is NULL");
  else if (authorizer_check_transactions(t) && source_open(&input, t, path))
    script_run(t, &input, (script_options){.trusted = true, .skips = skips});
  source_close(&input);
  return t->failure.code ? -1 : t->rows;
}

typedef enum file_call { IMPORT_SQL, EXPORT_SQL, EXPORT_CSV, EXPORT_XML, EXPORT_JSON } file_call;

static text_list arguments_from(task *t, int argc, sqlite3_value **argv, int first) {
  text_list list = {arena_alloc(&t->memory, sizeof(char *) * (size_t)argc), 0};
  for (int i = first; list.items && i < argc; i++)
    list.items[list.count++] = file_function_text(t, argc, argv, i);
  return list;
}

static int64_t dispatch(task *t, file_call call, int argc, sqlite3_value **argv) {
  const char *path = file_function_text(t, argc, argv, 0);
  // What the arguments after the path mean depends on the function.
  const char *word = file_function_text(t, argc, argv, 1);
  int second = argc > 1 ? sqlite3_value_int(argv[1]) : 0;
  int third = argc > 2 ? sqlite3_value_int(argv[2]) : 0;
  switch (call) {
  case IMPORT_SQL: return import_script(t, path, !sqlite3_stricmp(word, "skip"));
  case EXPORT_SQL: return original_export_sql(t, path, second, arguments_from(t, argc, argv, 2));
  case EXPORT_CSV: return original_export_csv(t, path, second, arguments_from(t, argc, argv, 2));
  case EXPORT_XML:
    return original_export_xml(t, path, second, third, arguments_from(t, argc, argv, 3));
  default: return original_export_json(t, path, word, NULL, NULL);
  }
}

static void call_file_function(sqlite3_context *context, int argc, sqlite3_value **argv) {
  task t;
  file_call call = (file_call)module_variant(context);
  if (!file_function_begin(context, &t)) return;
  sqlite3_result_int64(context, dispatch(&t, call, argc, argv));
  file_function_end(context, &t, call == IMPORT_SQL);
}

static void last_error(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc, (void)argv;
  const connection *c = connection_find(sqlite3_context_db_handle(context));
  if (c && c->last_failure.code)
    sqlite3_result_text(context, c->last_failure.message, -1, SQLITE_TRANSIENT);
}

int impexp_init(sqlite3 *db) {
  static const sql_function functions[] = {
      {"import_sql", -1, SQLITE_DIRECTONLY, call_file_function, NULL, IMPORT_SQL},
      {"export_sql", -1, SQLITE_DIRECTONLY, call_file_function, NULL, EXPORT_SQL},
      {"export_csv", -1, SQLITE_DIRECTONLY, call_file_function, NULL, EXPORT_CSV},
      {"export_xml", -1, SQLITE_DIRECTONLY, call_file_function, NULL, EXPORT_XML},
      {"export_json", -1, SQLITE_DIRECTONLY, call_file_function, NULL, EXPORT_JSON},
      {"impexp_error", 0, SQLITE_DIRECTONLY, last_error, NULL, 0},
      {"quote_sql", -1, SQLITE_INNOCUOUS, quote_sql, NULL, 0},
      {"quote_csv", -1, SQLITE_INNOCUOUS, quote_csv, NULL, 0},
      {"quote_xml", -1, SQLITE_INNOCUOUS, quote_xml, NULL, 0},
      {"indent_xml", 1, SQLITE_INNOCUOUS, indent_xml, NULL, 0}};
  if (!sqlite_is_available() || !db) return SQLITE_MISUSE;
  connection *c;
  sqlite3_mutex_enter(sqlite3_db_mutex(db));
  int result = connection_open(db, &c);
  if (result == SQLITE_OK && !c->has_impexp)
    result = module_register_functions(db, functions, COUNT_OF(functions));
  if (result == SQLITE_OK) {
    c->has_impexp = true;
    c->file_access = true;
  }
  sqlite3_mutex_leave(sqlite3_db_mutex(db));
  return result;
}

// Starts a task for a function of the C API. On success, holds the connection's lock until
// end_call.
static bool begin_call(task *t, sqlite3 *db) {
  *t = (task){.db = db};
  if (!sqlite_is_available() || !db) return false;
  sqlite3_mutex_enter(sqlite3_db_mutex(db));
  connection *c;
  if (connection_open(db, &c) == SQLITE_OK) return true;
  sqlite3_mutex_leave(sqlite3_db_mutex(db));
  return false;
}

static int end_call(task *t, int64_t result) {
  connection_find(t->db)->last_failure = t->failure;
  sqlite3_mutex_leave(sqlite3_db_mutex(t->db));
  task_free(t);
  return result < INT_MAX ? (int)result : INT_MAX;
}

// Reads groups of `size` texts, up to the first whose item number `table` is NULL.
static text_list read_groups(task *t, va_list *arguments, int size, int table) {
  buffer items = {0};
  for (int i = 0;; i++) {
    const char *item = va_arg(*arguments, const char *);
    if (!item && i % size == table) break;
    buffer_push(&items, item);
  }
  int count = (int)buffer_count(&items, char *);
  const char **copy = (const char **)(void *)arena_take(&t->memory, &items);
  return (text_list){copy, task_ok(t) ? count : 0};
}

int impexp_import_sql(sqlite3 *db, const char *file) {
  task t;
  if (!begin_call(&t, db)) return -1;
  return end_call(&t, import_script(&t, file, false));
}

int impexp_export_sql(sqlite3 *db, const char *file, int mode, ...) {
  task t;
  if (!begin_call(&t, db)) return -1;
  va_list arguments;
  va_start(arguments, mode);
  int group_size = (mode & MODE_CLAUSES) ? 2 : 1; // A table, and perhaps its clause.
  text_list tables = read_groups(&t, &arguments, group_size, 0);
  va_end(arguments);
  return end_call(&t, original_export_sql(&t, file, mode, tables));
}

// The arguments of impexp_export_csv come in groups.
enum { CSV_GROUP_PREFIX, CSV_GROUP_TABLE, CSV_GROUP_SCHEMA, CSV_GROUP_SIZE };

int impexp_export_csv(sqlite3 *db, const char *file, int hdr, ...) {
  task t;
  if (!begin_call(&t, db)) return -1;
  va_list arguments;
  va_start(arguments, hdr);
  text_list groups = read_groups(&t, &arguments, CSV_GROUP_SIZE, CSV_GROUP_TABLE);
  va_end(arguments);
  return end_call(&t, original_export_csv(&t, file, hdr, groups));
}

int impexp_export_xml(sqlite3 *db, const char *file, int append, int indent, const char *root,
                      const char *item, const char *table, const char *schema) {
  task t;
  if (!begin_call(&t, db)) return -1;
  const char *items[] = {root, item, table, schema};
  text_list group = {items, (int)COUNT_OF(items)};
  return end_call(&t, original_export_xml(&t, file, append, indent, group));
}

int impexp_export_json(sqlite3 *db, const char *sql, impexp_putc put, void *arg) {
  task t;
  if (!begin_call(&t, db)) return -1;
  return end_call(&t, original_export_json(&t, NULL, sql, put, arg));
}
