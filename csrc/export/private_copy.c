#include "private_copy.h"

#include "relations.h"
#include "uncommitted_image.h"

#define MAX_DATABASES 128 // SQLite attaches no more than 125.
#define PAGES_PER_STEP 1024
#define STEPS_PER_CHECK 10000

typedef struct copy_state {
  task own;   // Holds the copy's connection.
  task *host; // Holds the application's.
  bool is_copied[MAX_DATABASES];
  const char *asked; // A collation whose stand-in was asked for an order.
} copy_state;

typedef struct stand_in {
  copy_state *state;
  const char *name;
} stand_in;

static int refuse_comparison(void *context, int a_size, const void *a, int b_size, const void *b) {
  (void)a_size;
  (void)a;
  (void)b_size;
  (void)b;
  const stand_in *s = context;
  s->state->asked = s->name;
  sqlite3_interrupt(s->state->own.db);
  return 0;
}

static void supply_collation(void *context, sqlite3 *db, int encoding, const char *name) {
  copy_state *s = context;
  stand_in *added = arena_alloc(&s->own.memory, sizeof *added);
  if (!added) return;
  *added = (stand_in){s, arena_format(&s->own.memory, "%s", name)};
  sqlite3_create_collation(db, name, encoding, added, refuse_comparison);
}

static void refuse_call(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  (void)argv;
  sqlite3_result_error(context, sqlite3_user_data(context), -1);
}

// The application may have replaced one of SQLite's, such as LIKE, which would pick other rows
// here.
static void refuse_added_functions(copy_state *s) {
  enum { NAME, IS_BUILTIN, ARGUMENTS = 4 }; // Columns of PRAGMA function_list.
  task *t = s->host;
  sqlite3_stmt *functions = query_prepare(t, "PRAGMA function_list");
  while (query_step(t, functions)) {
    if (sqlite3_column_int(functions, IS_BUILTIN)) continue;
    const char *name = query_column(t, functions, NAME);
    const char *refusal = arena_format(
        &s->own.memory,
        "this connection's %s() cannot be used in a query that names a collation which it lacks",
        name);
    int arguments = sqlite3_column_int(functions, ARGUMENTS);
    int result = sqlite3_create_function(s->own.db, name, arguments < 0 ? -1 : arguments,
                                         SQLITE_UTF8 | SQLITE_DETERMINISTIC, (void *)refusal,
                                         refuse_call, NULL, NULL);
    if (result != SQLITE_OK) task_fail_sqlite(&s->own, result);
  }
  sqlite3_finalize(functions);
}

static int is_cancelled(void *context) { return shared_load(&((task *)context)->cancelled) != 0; }

// Moves a failure on the copy to the export.
static bool pass_failure(copy_state *s) {
  if (!task_ok(&s->own) && !s->host->failure.code) s->host->failure = s->own.failure;
  failure_clear(&s->own.failure);
  return task_ok(s->host);
}

// With an empty temporary database in place of each of the application's.
static bool open_copy(private_copy *c, task *t) {
  copy_state *s = c->state = arena_alloc(&t->memory, sizeof *s);
  if (!s) return task_ok(t);
  *s = (copy_state){.host = t};
  int result = sqlite3_open_v2("", &s->own.db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, NULL);
  if (result != SQLITE_OK) {
    task_fail_sqlite(&s->own, result);
    return pass_failure(s);
  }
  sqlite3_collation_needed(s->own.db, s, supply_collation);
  if (sqlite_has(progress_handler))
    sqlite3_progress_handler(s->own.db, STEPS_PER_CHECK, is_cancelled, t);
  refuse_added_functions(s);
  const char *encoding = query_text(t, "PRAGMA encoding");
  if (encoding) query_run(&s->own, "PRAGMA encoding = %Q", encoding);
  for (int i = FIRST_ATTACHED_DATABASE; sqlite3_db_name(t->db, i); i++)
    query_run(&s->own, "ATTACH '' AS %Q", sqlite3_db_name(t->db, i));
  return pass_failure(s);
}

static void copy_pages(copy_state *s, sqlite3 *from, const char *from_schema, const char *schema) {
  sqlite3_backup *backup = sqlite3_backup_init(s->own.db, schema, from, from_schema);
  int result = backup ? SQLITE_OK : sqlite3_errcode(s->own.db);
  while (result == SQLITE_OK && task_continue(s->host))
    result = sqlite3_backup_step(backup, PAGES_PER_STEP);
  sqlite3_backup_finish(backup);
  if (result != SQLITE_OK && result != SQLITE_DONE) task_fail_sqlite(&s->own, result);
}

// A backup refuses a database that is being written, so its pages pass through memory.
static void copy_uncommitted(copy_state *s, const char *schema) {
  enum { WRITE_VERSION_OFFSET = 18, READ_VERSION_OFFSET, VERSION_WITHOUT_WAL = 1 };
  sqlite3_int64 size = 0;
  unsigned char *image = uncommitted_image(s->host, schema, &size);
  if (!image) return;
  image[WRITE_VERSION_OFFSET] = image[READ_VERSION_OFFSET] = VERSION_WITHOUT_WAL;
  sqlite3 *holder = NULL;
  int result = sqlite3_open_v2(":memory:", &holder, SQLITE_OPEN_READWRITE, NULL);
  if (result == SQLITE_OK) result = sqlite3_deserialize(holder, "main", image, size, size, 0);
  if (result == SQLITE_OK) copy_pages(s, holder, "main", schema);
  else fail_memory(&s->host->failure);
  sqlite3_close(holder);
  sqlite3_free(image);
}

static bool copy_database(copy_state *s, const read_relation *r) {
  task *t = s->host;
  if (s->is_copied[r->database]) return true;
  sqlite3_stmt *pin = query_pin(t, r->schema);
  if (task_ok(t) && sqlite3_txn_state(t->db, r->schema) == SQLITE_TXN_WRITE)
    copy_uncommitted(s, r->schema);
  else if (task_ok(t)) copy_pages(s, t->db, r->schema, r->schema);
  sqlite3_finalize(pin);
  s->is_copied[r->database] = pass_failure(s);
  return s->is_copied[r->database];
}

static sqlite3_stmt *compile(task *t, const char *sql, const char **rest, const buffer *relations) {
  sqlite3_stmt *statement = NULL;
  int result = sqlite3_prepare_v2(t->db, sql, -1, &statement, rest);
  if (result == SQLITE_OK) return statement;
  task_fail_sqlite(t, result);
  relations_explain_function(t, relations);
  return NULL;
}

static sqlite3_stmt *compile_on_copy(private_copy *c, task *t, const char *sql, const char **rest,
                                     buffer *relations) {
  if (!c->state && !open_copy(c, t)) return NULL;
  copy_state *s = c->state;
  for (size_t i = 0; i < buffer_count(relations, read_relation); i++) {
    read_relation *r = buffer_items(relations, read_relation) + i;
    if (!relations_check_access(t, r) || !copy_database(s, r)) return NULL;
    r->missing_collation = NULL; // The copy has a stand-in.
  }
  sqlite3_stmt *statement = compile(&s->own, sql, rest, relations);
  if (statement && !sqlite3_stmt_readonly(statement))
    fail(&t->failure, FAIL_UNSUPPORTED,
         "a statement that writes cannot read a table with a missing collation");
  if (pass_failure(s)) return statement;
  sqlite3_finalize(statement);
  return NULL;
}

sqlite3_stmt *private_copy_prepare(private_copy *c, task *t, const char *sql, const char **rest) {
  buffer relations = {0};
  relations_find(t, sql, &relations);
  bool needs_copy = false;
  for (size_t i = 0; i < buffer_count(&relations, read_relation); i++)
    needs_copy |= buffer_items(&relations, read_relation)[i].missing_collation != NULL;
  sqlite3_stmt *statement = NULL;
  if (task_ok(t) && !needs_copy) {
    statement = compile(t, sql, rest, &relations);
    // A view or a subquery asks for the collations of its columns, even if it compares nothing.
    needs_copy = relations.size && relations_failed_for_collation(t);
    if (needs_copy) failure_clear(&t->failure);
  }
  if (task_ok(t) && needs_copy) statement = compile_on_copy(c, t, sql, rest, &relations);
  buffer_free(&relations);
  return statement;
}

bool private_copy_check(private_copy *c, task *t, sqlite3_stmt *statement) {
  copy_state *s = c->state;
  if (!s || !statement || sqlite3_db_handle(statement) != s->own.db) return task_ok(t);
  int result = t->failure.sqlite_code;
  if (s->asked) {
    failure_clear(&t->failure);
    return fail(&t->failure, FAIL_UNSUPPORTED,
                "comparing needs the collation %s; add it to the connection, compare with COLLATE "
                "BINARY, or export the whole table",
                s->asked);
  }
  if (!result) return task_ok(t);
  failure_clear(&t->failure); // Its message came from the application's connection.
  if (task_continue(t)) task_fail_sqlite(&s->own, result);
  return pass_failure(s);
}

int64_t private_copy_integer(private_copy *c, task *t, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *sql = sqlite3_vmprintf(format, arguments);
  va_end(arguments);
  if (!sql) fail_memory(&t->failure);
  sqlite3_stmt *statement = sql ? private_copy_prepare(c, t, sql, NULL) : NULL;
  int64_t found = query_step(t, statement) ? sqlite3_column_int64(statement, 0) : 0;
  private_copy_check(c, t, statement);
  sqlite3_finalize(statement);
  sqlite3_free(sql);
  return found;
}

void private_copy_close(private_copy *c) {
  if (!c->state) return;
  sqlite3_close(c->state->own.db);
  task_free(&c->state->own);
  c->state = NULL;
}
