#include "relations.h"

#include "../sql/needs.h"
#include "../sql/token.h"
#include "pragma_columns.h"

#define TEMP_DATABASE 1
#define INDEX_NAME_COLUMN 1    // Of PRAGMA index_list.
#define KEY_COLLATION_COLUMN 4 // Of PRAGMA index_xinfo.
#define VIRTUAL_GENERATED 2    // In the column "hidden" of PRAGMA table_xinfo.

// Whatever needs the thing that failed will say why.
static void forget_refusal(task *t) {
  if (t->failure.code != FAIL_NO_MEMORY && t->failure.code != FAIL_ABORTED)
    failure_clear(&t->failure);
}

static bool is_open(task *t, int database) {
  return database != TEMP_DATABASE || sqlite3_db_filename(t->db, "temp");
}

static const char *missing_key_collation(task *t, const char *schema, const char *table) {
  const char *missing = NULL;
  // Of all tables, only one WITHOUT ROWID is also an index.
  sqlite3_stmt *key = query_prepare(t, "PRAGMA \"%w\".index_xinfo(%Q)", schema, table);
  while (!missing && query_step(t, key)) {
    const char *collation = query_column(t, key, KEY_COLLATION_COLUMN);
    if (*collation && !needs_has_collation(t, collation)) missing = collation;
  }
  sqlite3_finalize(key);
  return missing;
}

bool relations_lack_index_collation(task *t, const char *schema, const char *table) {
  if (!task_ok(t)) return false;
  bool lacks = false;
  sqlite3_stmt *indexes = query_prepare(t, "PRAGMA \"%w\".index_list(%Q)", schema, table);
  while (!lacks && query_step(t, indexes))
    lacks = missing_key_collation(t, schema, query_column(t, indexes, INDEX_NAME_COLUMN)) != NULL;
  sqlite3_finalize(indexes);
  forget_refusal(t);
  return lacks;
}

bool relations_lack_key_collation(task *t, const char *schema, const char *table) {
  bool lacks = relations_lack_index_collation(t, schema, table);
  sqlite3_stmt *keys = query_prepare(t, "PRAGMA \"%w\".foreign_key_list(%Q)", schema, table);
  while (!lacks && query_step(t, keys))
    lacks =
        relations_lack_index_collation(t, schema, query_column(t, keys, FOREIGN_KEY_LIST_PARENT));
  sqlite3_finalize(keys);
  return lacks;
}

static bool is_listed(const buffer *found, int database, const char *name) {
  for (size_t i = 0; i < buffer_count(found, read_relation); i++) {
    const read_relation *r = buffer_items(found, read_relation) + i;
    if (r->database == database && !sqlite3_stricmp(r->name, name)) return true;
  }
  return false;
}

static void scan(task *t, const char *sql, const char *home, buffer *found);

// Without a schema, searches as SQLite does: temp, main, then the attached ones.
static void add_named(task *t, const char *wanted_schema, const char *name, buffer *found) {
  for (int i = 0; sqlite3_db_name(t->db, i) && !found->failed; i++) {
    int database = i < FIRST_ATTACHED_DATABASE ? TEMP_DATABASE - i : i;
    const char *schema = arena_text(&t->memory, sqlite3_db_name(t->db, database));
    if (!task_ok(t)) return;
    if (!is_open(t, database) || (wanted_schema && sqlite3_stricmp(wanted_schema, schema)))
      continue;
    if (is_listed(found, database, name)) return;
    // The schema table does not list itself, and would be empty in a database left uncopied.
    bool is_schema_table = wanted_schema && (!sqlite3_stricmp(name, "sqlite_master") ||
                                             !sqlite3_stricmp(name, "sqlite_schema"));
    const char *type = is_schema_table ? "table" : query_object_type(t, schema, name);
    if (!type) continue;
    read_relation r = {database, schema, name, missing_key_collation(t, schema, name),
                       !strcmp(type, "view")};
    buffer_push(found, r);
    if (!r.is_view) return;
    const char *sql = query_text(
        t, "SELECT sql FROM \"%w\".sqlite_master WHERE type = 'view' AND name = %Q COLLATE NOCASE",
        schema, name);
    if (sql) scan(t, sql, database == TEMP_DATABASE ? NULL : schema, found);
    return;
  }
}

static bool ends_from_clause(token at) {
  return token_is(at, "SELECT") || token_is(at, "VALUES") || token_is(at, "WHERE") ||
         token_is(at, "GROUP") || token_is(at, "ORDER") || token_is(at, "LIMIT");
}

#define INNERMOST ((uint64_t)1)

static void scan(task *t, const char *sql, const char *home, buffer *found) {
  uint64_t in_from = 0; // A bit for each open parenthesis: whether a FROM clause is under way.
  bool expects_table = false;
  for (token at = token_at(sql); at.kind != TOKEN_END && !token_is(at, ";"); at = token_after(at)) {
    if (token_is(at, "(")) {
      expects_table = expects_table && (in_from & INNERMOST);
      in_from = (in_from << 1) | (expects_table ? INNERMOST : 0);
      continue;
    }
    bool starts_from = token_is(at, "FROM") || token_is(at, "JOIN");
    if (token_is(at, ")")) in_from >>= 1;
    else if (starts_from) in_from |= INNERMOST;
    else if (ends_from_clause(at)) in_from &= ~INNERMOST;
    else if (expects_table && at.kind != TOKEN_SYMBOL) {
      token rest = at;
      token schema;
      token name = token_qualified_name(&rest, &schema);
      add_named(t, schema.kind == TOKEN_END ? home : token_text(&t->memory, schema),
                token_text(&t->memory, name), found);
    }
    bool continues_from = (in_from & INNERMOST) && token_is(at, ",");
    expects_table = starts_from || continues_from || token_is(at, "IN");
  }
}

void relations_find(task *t, const char *sql, buffer *found) {
  token verb = token_at(sql);
  while (token_accept(&verb, ";")) continue;
  bool is_query = token_is(verb, "SELECT") || token_is(verb, "WITH") || token_is(verb, "VALUES");
  if (!is_query || !task_ok(t)) return;
  scan(t, verb.start, NULL, found);
  forget_refusal(t);
  t->memory.failed |= found->failed;
}

bool relations_failed_for_collation(const task *t) {
  return t->failure.code && strstr(t->failure.message, "no such collation sequence");
}

// The probe always fails, after the authorizer is asked and before any index is tried. A hidden
// column has become NULL by then, so that the first term matches it and the second is blamed.
bool relations_check_access(task *t, const read_relation *r) {
  const char *all = arena_format(&t->memory, "SELECT * FROM \"%w\".\"%w\"", r->schema, r->name);
  if (!task_ok(t)) return false;
  sqlite3_finalize(query_prepare(t, "%s UNION %s ORDER BY NULL, 'none'", all, all));
  // Such a view cannot be probed. Its tables are.
  if (r->is_view && relations_failed_for_collation(t)) failure_clear(&t->failure);
  bool is_hidden = t->failure.code && strstr(t->failure.message, "2nd ORDER BY term") != NULL;
  if (is_hidden || strstr(t->failure.message, "1st ORDER BY term")) failure_clear(&t->failure);
  if (is_hidden)
    fail(&t->failure, FAIL_FORBIDDEN,
         "the connection's authorizer hides a column of %s, which would be read as NULL", r->name);
  return task_ok(t);
}

// The first virtual column that fails to compile with the task's message, or NULL.
static const char *failing_column(task *t, const read_relation *r) {
  const char *found = NULL;
  task probe = {.db = t->db};
  sqlite3_stmt *columns =
      query_prepare(&probe, "PRAGMA \"%w\".table_xinfo(%Q)", r->schema, r->name);
  while (!found && query_step(&probe, columns)) {
    if (sqlite3_column_int(columns, TABLE_XINFO_HIDDEN) != VIRTUAL_GENERATED) continue;
    const char *name = query_column(&probe, columns, TABLE_XINFO_NAME);
    sqlite3_finalize(
        query_prepare(&probe, "SELECT \"%w\" FROM \"%w\".\"%w\"", name, r->schema, r->name));
    if (probe.failure.code && !strcmp(probe.failure.message, t->failure.message))
      found = arena_text(&t->memory, name);
    failure_clear(&probe.failure);
  }
  sqlite3_finalize(columns);
  task_free(&probe);
  return found;
}

void relations_explain_function(task *t, const buffer *relations) {
  failure *f = &t->failure;
  if (!strstr(f->message, "unknown function")) return;
  for (size_t i = 0; i < buffer_count(relations, read_relation); i++) {
    const read_relation *r = buffer_items(relations, read_relation) + i;
    const char *column = r->missing_collation ? NULL : failing_column(t, r);
    if (!column) continue;
    const char *cause = arena_format(&t->memory, "%s", f->message);
    sqlite3_snprintf((int)sizeof f->message, f->message,
                     "the generated column %s.%s cannot be computed (%s); add the function to the "
                     "connection, or export a query without that column",
                     r->name, column, cause);
    return;
  }
}

void relations_describe_views(task *t) {
  for (int i = 0; sqlite3_db_name(t->db, i) && task_ok(t); i++) {
    const char *schema = sqlite3_db_name(t->db, i);
    // Only those that the export holds anyway, since another may be locked.
    if (!is_open(t, i) || sqlite3_txn_state(t->db, schema) == SQLITE_TXN_NONE) continue;
    sqlite3_stmt *views =
        query_prepare(t, "SELECT name FROM \"%w\".sqlite_master WHERE type = 'view'", schema);
    while (query_step(t, views)) {
      query_run(t, "PRAGMA \"%w\".table_info(%Q)", schema, query_column(t, views, 0));
      forget_refusal(t);
    }
    sqlite3_finalize(views);
  }
}
