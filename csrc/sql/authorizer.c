#include "authorizer.h"

#include "flags.h"
#include "token.h"

#define MAX_VIEW_DEPTH 16
#define EXPLAIN_OPCODE_COLUMN 1

static bool refuse(task *t, const char *what) {
  return fail(&t->failure, FAIL_FORBIDDEN,
              "the connection's authorizer ignores %s, which this job needs", what);
}

// NULL if the SQL does not compile. Whatever needs it will say why.
static sqlite3_stmt *try_prepare(task *t, const char *sql) {
  sqlite3_stmt *statement = NULL;
  if (task_ok(t) && sqlite3_prepare_v2(t->db, sql, -1, &statement, NULL) == SQLITE_NOMEM)
    fail_memory(&t->failure);
  return statement;
}

static const char *column_name(task *t, sqlite3_stmt *statement, int column) {
  const char *name = sqlite3_column_name(statement, column);
  if (!name) fail_memory(&t->failure);
  return name ? name : "";
}

typedef struct relation {
  const char *schema; // NULL if SQLite is to search.
  const char *name, *quoted;
} relation;

static relation relation_named(task *t, const char *schema, const char *name) {
  const char *prefix = schema ? arena_format(&t->memory, "\"%w\".", schema) : "";
  return (relation){schema, name, arena_format(&t->memory, "%s\"%w\"", prefix, name)};
}

// A query, and how many views deep it lies.
typedef struct reading {
  const char *sql;
  int depth;
} reading;

// Whether a * after this token stands for all columns, and is no product or count(*).
static bool starts_result_column(token before) {
  return token_is(before, "SELECT") || token_is(before, "DISTINCT") || token_is(before, "ALL") ||
         token_is(before, ",") || token_is(before, ".");
}

// Whether the SQL names the column, or selects all columns of something.
static bool may_read(task *t, const char *sql, const char *column) {
  token before = {TOKEN_END, sql, sql};
  arena names = {0};
  bool found = false;
  for (token now = token_at(sql); !found && now.kind != TOKEN_END; now = token_after(now)) {
    if (token_is(now, "*")) found = starts_result_column(before);
    else if (now.kind != TOKEN_SYMBOL) found = !sqlite3_stricmp(token_text(&names, now), column);
    before = now;
  }
  if (names.failed) fail_memory(&t->failure);
  arena_free(&names);
  return found;
}

// `list` holds expressions such as x."a". A result that is a column takes the column's name, and
// the NULL in place of a hidden one takes the text of its expression.
static void check_columns(task *t, const reading *r, relation from, const char *list) {
  sqlite3_stmt *probe =
      try_prepare(t, arena_format(&t->memory, "SELECT %s FROM %s x", list, from.quoted));
  token quoted = token_at(list);
  for (int i = 0; i < sqlite3_column_count(probe); i++) {
    while (quoted.kind != TOKEN_QUOTED && quoted.kind != TOKEN_END) quoted = token_after(quoted);
    const char *column = token_text(&t->memory, quoted);
    quoted = token_after(quoted);
    const char *expression = arena_format(&t->memory, "x.\"%w\"", column);
    if (!strcmp(column_name(t, probe, i), expression) && may_read(t, r->sql, column))
      fail(&t->failure, FAIL_FORBIDDEN,
           "the connection's authorizer hides %s.%s, which would be read as NULL", from.name,
           column);
  }
  sqlite3_finalize(probe);
}

static void check_query(task *t, const reading *r);

static void check_view(task *t, const reading *r, relation from) {
  const char *schema;
  for (int i = 0; r->depth < MAX_VIEW_DEPTH && (schema = sqlite3_db_name(t->db, i)); i++) {
    if (from.schema && sqlite3_stricmp(from.schema, schema)) continue;
    const char *type = query_object_type(t, schema, from.name);
    if (!type) continue;
    if (strcmp(type, "view")) return;
    const char *sql = query_text(
        t, "SELECT sql FROM \"%w\".sqlite_master WHERE type = 'view' AND name = %Q COLLATE NOCASE",
        schema, from.name);
    if (sql) check_query(t, &(reading){sql, r->depth + 1});
    return;
  }
}

static void check_relation(task *t, const reading *r, token at) {
  token schema;
  token name = token_qualified_name(&at, &schema);
  if (name.kind != TOKEN_WORD && name.kind != TOKEN_QUOTED) return;
  const char *schema_name = schema.kind == TOKEN_END ? NULL : token_text(&t->memory, schema);
  relation from = relation_named(t, schema_name, token_text(&t->memory, name));
  // A table-valued function may not compile without an argument.
  bool is_function = token_is(at, "(");
  if (is_function) from.quoted = arena_format(&t->memory, "%s(NULL)", from.quoted);
  sqlite3_stmt *all = try_prepare(t, arena_format(&t->memory, "SELECT * FROM %s", from.quoted));
  if (!all) return;
  buffer list = {0};
  for (int i = 0; i < sqlite3_column_count(all); i++)
    buffer_format(&list, "%sx.\"%w\"", i ? "," : "", column_name(t, all, i));
  sqlite3_finalize(all);
  check_columns(t, r, from, arena_take(&t->memory, &list));
  if (token_find(r->sql, "ROWID").kind != TOKEN_END) check_columns(t, r, from, "x.\"rowid\"");
  // A needless search for a view would run into any attached database that is locked.
  if (!token_is_internal(name) && !is_function) check_view(t, r, from);
}

static bool ends_from_clause(token now) {
  return token_is(now, "SELECT") || token_is(now, "VALUES") || token_is(now, "WHERE") ||
         token_is(now, "GROUP") || token_is(now, "ORDER") || token_is(now, "LIMIT");
}

#define INNERMOST ((uint64_t)1)

// Checks each table or view that a FROM clause names.
static void check_query(task *t, const reading *r) {
  // A stack of bits, one for each open parenthesis: whether a FROM clause is under way there.
  uint64_t in_from = 0;
  bool expects_table = false;
  for (token now = token_at(r->sql); now.kind != TOKEN_END && task_ok(t); now = token_after(now)) {
    bool starts_from = token_is(now, "FROM") || token_is(now, "JOIN");
    if (token_is(now, "(")) {
      in_from = (in_from << 1) | (expects_table ? INNERMOST : 0);
      continue;
    }
    if (token_is(now, ")")) in_from >>= 1;
    else if (starts_from) in_from |= INNERMOST;
    else if (ends_from_clause(now)) in_from &= ~INNERMOST;
    else if (expects_table) check_relation(t, r, now);
    expects_table = starts_from || ((in_from & INNERMOST) && token_is(now, ","));
  }
}

bool authorizer_check_reads(task *t, const char *sql) {
  unsigned changed = flags_enter_defaults(t);
  check_query(t, &(reading){sql, 0});
  flags_leave_defaults(t, changed);
  return task_ok(t);
}

bool authorizer_check_catalog(task *t) {
  static const char *const queries[] = {"SELECT 1",
                                        "PRAGMA encoding",
                                        "PRAGMA module_list",
                                        "PRAGMA main.user_version",
                                        "PRAGMA main.application_id",
                                        "PRAGMA main.journal_mode",
                                        "PRAGMA main.table_xinfo(sqlite_master)",
                                        "PRAGMA main.index_list(sqlite_master)",
                                        "PRAGMA main.foreign_key_list(sqlite_master)"};
  static const char *const calls[] = {"count(*)", "min(1)", "max(1)"};
  for (size_t i = 0; i < COUNT_OF(queries); i++) {
    sqlite3_stmt *probe = try_prepare(t, queries[i]);
    if (probe && !sqlite3_column_count(probe)) refuse(t, queries[i]);
    sqlite3_finalize(probe);
  }
  for (size_t i = 0; i < COUNT_OF(calls); i++) {
    sqlite3_stmt *probe = try_prepare(t, arena_format(&t->memory, "SELECT %s", calls[i]));
    if (query_step(t, probe) && sqlite3_column_type(probe, 0) == SQLITE_NULL) refuse(t, calls[i]);
    sqlite3_finalize(probe);
  }
  return authorizer_check_reads(t, "SELECT * FROM main.sqlite_master");
}

// A statement that the authorizer ignores still compiles, but lacks the opcode that does its work.
static void check_compiles_to(task *t, const char *sql, const char *opcode) {
  sqlite3_stmt *program = try_prepare(t, arena_format(&t->memory, "EXPLAIN %s", sql));
  bool found = false;
  while (!found && query_step(t, program))
    found = !strcmp(query_column(t, program, EXPLAIN_OPCODE_COLUMN), opcode);
  if (program && !found) refuse(t, sql);
  sqlite3_finalize(program);
}

bool authorizer_check_transactions(task *t) {
  if (sqlite3_get_autocommit(t->db)) {
    check_compiles_to(t, "BEGIN", "AutoCommit");
    check_compiles_to(t, "COMMIT", "AutoCommit");
    check_compiles_to(t, "ROLLBACK", "AutoCommit");
  }
  check_compiles_to(t, "SAVEPOINT impexp", "Savepoint");
  check_compiles_to(t, "RELEASE impexp", "Savepoint");
  check_compiles_to(t, "ROLLBACK TO impexp", "Savepoint");
  return task_ok(t);
}

bool authorizer_check_write(task *t, sqlite3_stmt *statement) {
  if (!statement || !sqlite3_stmt_readonly(statement)) return true;
  const char *sql = sqlite3_sql(statement);
  token verb = token_at(sql);
  // With IF EXISTS or IF NOT EXISTS, there may rightly be nothing to do.
  bool defines = token_is(verb, "CREATE") || token_is(verb, "DROP") || token_is(verb, "ALTER");
  bool must_write = token_is(verb, "INSERT") || token_is(verb, "REPLACE") ||
                    (defines && token_find(sql, "IF").kind == TOKEN_END);
  return !must_write || refuse(t, token_text(&t->memory, verb));
}
