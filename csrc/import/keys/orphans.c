#include "orphans.h"

// The columns of PRAGMA foreign_key_list.
enum { KEY_ID, KEY_POSITION, KEY_PARENT, KEY_FROM, KEY_TO };

typedef enum purpose { NOTE_OLD, FIND_NEW, NOTE_LINKS } purpose;

// A table with foreign keys, as it is searched.
typedef struct search {
  ledger *ledger;
  purpose purpose;
  const char *schema, *table;
  const char *primary_key; // SQL that quotes it, for a WITHOUT ROWID table. Otherwise "".
  int64_t found;           // Orphans that the joins have found.
} search;

// One foreign key as pieces of SQL, in which the child is `c` and the parent is `p`.
typedef struct key_sql {
  const char *parent;
  buffer is_set, quoted, matches;
} key_sql;

static void note_orphan(search *s, const char *identity, value row, const char *parent) {
  value name = value_text(s->table);
  if (s->purpose == NOTE_OLD)
    ledger_query(s->ledger, "INSERT OR IGNORE INTO old_orphans VALUES(?)",
                 LEDGER_ARGUMENTS(value_text(identity)));
  else
    ledger_query(s->ledger,
                 "INSERT INTO orphans SELECT ?, ?, ?"
                 " WHERE NOT EXISTS (SELECT 1 FROM old_orphans WHERE identity = ?)",
                 LEDGER_ARGUMENTS(name, row, value_text(parent), value_text(identity)));
}

// As query_prepare, but gives NULL and no failure where the SQL names something that is not there.
static sqlite3_stmt *prepare_if_possible(task *t, const char *sql) {
  if (!task_ok(t)) return NULL;
  sqlite3_stmt *statement = query_prepare(t, "%s", sql);
  if (t->failure.code == FAIL_SQL || t->failure.code == FAIL_NO_SUCH_TABLE)
    failure_clear(&t->failure);
  return statement;
}

static void list_orphans(search *s, key_sql *key) {
  task *t = s->ledger->task;
  bool has_rowid = !*s->primary_key;
  const char *children = arena_format(
      &t->memory,
      "SELECT quote(%Q) || quote(%Q) || quote(%Q) || %s%s, %s FROM \"%w\".\"%w\" AS c WHERE 1%s",
      s->schema, s->table, key->parent, has_rowid ? "c._rowid_" : s->primary_key,
      buffer_text(&key->quoted), has_rowid ? "c._rowid_" : "NULL", s->schema, s->table,
      buffer_text(&key->is_set));
  sqlite3_stmt *rows = prepare_if_possible(
      t, arena_format(&t->memory, "%s AND NOT EXISTS (SELECT 1 FROM \"%w\".\"%w\" AS p WHERE 1%s)",
                      children, s->schema, key->parent, buffer_text(&key->matches)));
  // Where the parent's table or column is missing, no row has a parent.
  if (!rows) rows = query_prepare(t, "%s", children);
  while (task_continue(t) && query_step(t, rows)) {
    const char *identity = (const char *)sqlite3_column_text(rows, 0);
    value row = has_rowid ? value_integer(sqlite3_column_int64(rows, 1)) : value_null();
    if (identity) note_orphan(s, identity, row, key->parent);
    else fail_memory(&t->failure);
    s->found++;
  }
  sqlite3_finalize(rows);
}

static void list_links(search *s, key_sql *key) {
  task *t = s->ledger->task;
  sqlite3_stmt *rows = prepare_if_possible(
      t, arena_format(&t->memory,
                      "SELECT p._rowid_, c._rowid_ FROM \"%w\".\"%w\" AS c"
                      " CROSS JOIN \"%w\".\"%w\" AS p WHERE 1%s",
                      s->schema, s->table, s->schema, key->parent, buffer_text(&key->matches)));
  while (task_continue(t) && query_step(t, rows))
    ledger_query(
        s->ledger, "INSERT OR IGNORE INTO links VALUES(?, ?, ?, ?)",
        LEDGER_ARGUMENTS(value_text(key->parent), value_integer(sqlite3_column_int64(rows, 0)),
                         value_text(s->table), value_integer(sqlite3_column_int64(rows, 1))));
  sqlite3_finalize(rows);
}

static void add_key_column(search *s, key_sql *key, sqlite3_stmt *row) {
  task *t = s->ledger->task;
  key->parent = query_column(t, row, KEY_PARENT);
  const char *from = query_column(t, row, KEY_FROM);
  const char *to = query_column(t, row, KEY_TO);
  if (sqlite3_column_type(row, KEY_TO) == SQLITE_NULL)
    to = query_text(t, "SELECT name FROM pragma_table_info(%Q, %Q) WHERE pk = %d", key->parent,
                    s->schema, sqlite3_column_int(row, KEY_POSITION) + 1);
  buffer_format(&key->is_set, " AND c.\"%w\" NOT NULL", from);
  buffer_format(&key->quoted, " || ',' || quote(c.\"%w\")", from);
  // The + leaves the affinity to the parent's column, whose collation comes first as well.
  if (to) buffer_format(&key->matches, " AND p.\"%w\" = +c.\"%w\"", to, from);
  else buffer_append_text(&key->matches, " AND 0");
}

static void search_keys(search *s) {
  task *t = s->ledger->task;
  sqlite3_stmt *rows = query_prepare(t, "PRAGMA \"%w\".foreign_key_list(%Q)", s->schema, s->table);
  for (bool has_row = query_step(t, rows); has_row;) {
    key_sql key = {0};
    int id = sqlite3_column_int(rows, KEY_ID);
    while (has_row && sqlite3_column_int(rows, KEY_ID) == id) {
      add_key_column(s, &key, rows);
      has_row = query_step(t, rows);
    }
    t->memory.failed |= key.is_set.failed || key.quoted.failed || key.matches.failed;
    if (s->purpose == NOTE_LINKS) list_links(s, &key);
    else list_orphans(s, &key);
    buffer_free(&key.is_set);
    buffer_free(&key.quoted);
    buffer_free(&key.matches);
  }
  sqlite3_finalize(rows);
}

// index_info gives the primary key of a WITHOUT ROWID table, and nothing for any other table.
static const char *quote_primary_key(task *t, const char *schema, const char *table) {
  buffer sql = {0};
  sqlite3_stmt *columns = query_prepare(t, "PRAGMA \"%w\".index_info(%Q)", schema, table);
  while (query_step(t, columns))
    buffer_format(&sql, "%squote(c.\"%w\")", sql.size ? " || ',' || " : "",
                  query_column(t, columns, 2));
  sqlite3_finalize(columns);
  return arena_take(&t->memory, &sql);
}

static void search_orphans(search *s) {
  task *t = s->ledger->task;
  int64_t reported = 0;
  const char *parent = "";
  // SQLite will not check a table with a key that names no unique column. The joins still can.
  sqlite3_stmt *check = prepare_if_possible(
      t, arena_format(&t->memory, "PRAGMA \"%w\".foreign_key_check(%Q)", s->schema, s->table));
  bool is_checked = sqlite3_column_count(check) > 0; // An authorizer may have it do nothing.
  while (query_step(t, check))
    if (!reported++) parent = query_column(t, check, 2);
  sqlite3_finalize(check);
  if (is_checked && !reported) return;

  s->primary_key = quote_primary_key(t, s->schema, s->table);
  search_keys(s);
  // SQLite has the last word: orphans that the joins have missed count by their number.
  for (int64_t missed = reported - s->found; missed > 0 && task_ok(t); missed--) {
    buffer identity = {0};
    buffer_format(&identity, "%lld %Q%Q", (long long)missed, s->schema, s->table);
    note_orphan(s, buffer_text(&identity), value_null(), parent);
    t->memory.failed |= identity.failed;
    buffer_free(&identity);
  }
}

static void search_schema(ledger *l, purpose purpose, const char *schema) {
  task *t = l->task;
  sqlite3_stmt *tables = query_prepare(t,
                                       "SELECT name FROM \"%w\".sqlite_master WHERE type = 'table'"
                                       " AND sql GLOB '*[Rr][Ee][Ff][Ee][Rr][Ee][Nn][Cc][Ee][Ss]*'",
                                       schema);
  while (query_step(t, tables)) {
    search s = {l, purpose, schema, query_column(t, tables, 0), "", 0};
    if (purpose != NOTE_LINKS) search_orphans(&s);
    else if (ledger_query(l, "SELECT 1 FROM origins WHERE name = ?",
                          LEDGER_ARGUMENTS(value_text(s.table))))
      search_keys(&s);
  }
  sqlite3_finalize(tables);
}

static void search_schemas(ledger *l, purpose purpose, bool everywhere) {
  task *t = l->task;
  const char *schema;
  for (int i = 0; task_ok(t) && (schema = sqlite3_db_name(t->db, i)); i++) {
    bool is_written = sqlite3_txn_state(t->db, schema) == SQLITE_TXN_WRITE;
    if (is_written || everywhere) search_schema(l, purpose, schema);
    if (!is_written && t->failure.code == FAIL_BUSY) failure_clear(&t->failure);
  }
}

void orphans_note_old(ledger *l, bool everywhere) {
  ledger_query(l, "DELETE FROM old_orphans", LEDGER_NO_ARGUMENTS);
  search_schemas(l, NOTE_OLD, everywhere);
}

bool orphans_find_new(ledger *l) {
  ledger_query(l, "DELETE FROM orphans", LEDGER_NO_ARGUMENTS);
  search_schemas(l, FIND_NEW, false);
  return ledger_query(l, "SELECT 1 FROM orphans", LEDGER_NO_ARGUMENTS) != NULL;
}

void orphans_add_descendants(ledger *l) {
  ledger_query(l, "DELETE FROM links", LEDGER_NO_ARGUMENTS);
  search_schemas(l, NOTE_LINKS, false);
  ledger_query(l,
               "WITH RECURSIVE family(name, row) AS (SELECT name, row FROM orphans UNION"
               " SELECT l.name, l.row FROM family AS f CROSS JOIN links AS l"
               " ON l.parent = f.name AND l.parent_row = f.row)"
               " INSERT INTO orphans(name, row) SELECT * FROM family",
               LEDGER_NO_ARGUMENTS);
}
