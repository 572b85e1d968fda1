#include "virtual.h"

#include "../../sql/virtual_definition.h"
#include "execute.h"
#include "virtual_rebuild.h"

// Among the columns of the schema table.
enum { SCHEMA_NAME = 1, SCHEMA_SQL = 4, SCHEMA_COLUMNS = 5 };

typedef struct virtual_entry {
  const char *name, *sql;
  int64_t line;
  bool was_created; // By CREATE VIRTUAL TABLE, before the script went on to create its shadow
                    // tables.
} virtual_entry;

static void add_entry(script *s, buffer *list, virtual_entry entry) {
  buffer_push(list, entry);
  s->task->memory.failed |= list->failed;
}

static virtual_entry *find_entry(const buffer *list, const char *name, size_t size) {
  for (size_t i = 0; i < buffer_count(list, virtual_entry); i++) {
    virtual_entry *entry = buffer_items(list, virtual_entry) + i;
    if (strlen(entry->name) == size && !sqlite3_strnicmp(entry->name, name, (int)size))
      return entry;
  }
  return NULL;
}

static bool exists(task *t, const char *name) {
  return query_integer(
      t, "SELECT 1 FROM main.sqlite_master WHERE type <> 'trigger' AND name = %Q COLLATE NOCASE",
      name);
}

static bool is_defensive(const script *s) {
  return query_switch(s->task->db, SQLITE_DBCONFIG_DEFENSIVE, SWITCH_UNCHANGED);
}

void script_blame_defensive(script *s) {
  failure *f = &s->task->failure;
  f->code = FAIL_DEFENSIVE;
  failure_append(f, "; the connection is in defensive mode, which db.unsafeMode(true) turns off in "
                    "better-sqlite3, "
                    "and the option defensive: false in node:sqlite");
}

bool script_handle_declaration(script *s, const statement *parsed) {
  static const char *const columns[] = {"(", "TYPE",     ",", "NAME", ",", "TBL_NAME",
                                        ",", "ROOTPAGE", ",", "SQL",  ")"};
  task *t = s->task;
  token rest = parsed->rest;
  if (parsed->verb != VERB_INSERT || parsed->schema.kind != TOKEN_END || parsed->is_temporary)
    return false;
  for (size_t i = 0; i < COUNT_OF(columns); i++)
    if (!token_accept(&rest, columns[i])) return false;
  if (!token_is(rest, "VALUES") && !token_is(rest, "SELECT")) return false;

  sqlite3_stmt *row = script_begin_writing(s) ? query_prepare(t, "%s", rest.start) : NULL;
  bool has_row = query_step(t, row) && sqlite3_column_count(row) == SCHEMA_COLUMNS;
  virtual_entry entry = {.name = "", .sql = "", .line = s->line};
  if (has_row) {
    entry.name = query_column(t, row, SCHEMA_NAME);
    entry.sql = query_column(t, row, SCHEMA_SQL);
  }
  bool is_declaration = has_row && is_virtual_table_sql(entry.sql) && !query_step(t, row);
  sqlite3_finalize(row);
  // Our dumps select no row where the name is taken.
  if (!has_row || (is_declaration && exists(t, entry.name)))
    fail(&t->failure, FAIL_SQL, "the virtual table already exists");
  else if (is_declaration) add_entry(s, &s->declared_virtual, entry);
  return is_declaration || !task_ok(t);
}

void script_note_virtual(script *s, const statement *parsed) {
  if (parsed->verb == VERB_CREATE_VIRTUAL && parsed->schema.kind == TOKEN_END &&
      !parsed->if_not_exists)
    add_entry(s, &s->created_virtual,
              (virtual_entry){token_text(&s->task->memory, parsed->table), NULL, s->line, true});
}

// Python's iterdump creates the virtual table, fills it, and then creates and fills its shadow
// tables too.
static bool start_over_from_shadows(script *s, virtual_entry *created) {
  task *t = s->task;
  virtual_entry entry = *created;
  created->name = ""; // So that its other shadow tables do not find it again.
  entry.sql = query_text(t, "SELECT sql FROM main.sqlite_master WHERE type = 'table' AND name = %Q",
                         entry.name);
  if (entry.sql) add_entry(s, &s->declared_virtual, entry);
  return query_run(t, "DROP TABLE main.\"%w\"", entry.name);
}

static bool is_shadow(task *t, const char *name) {
  return query_integer(t, "SELECT 1 FROM pragma_table_list(%Q) WHERE type = 'shadow'", name);
}

bool script_recover_virtual(script *s, const statement *parsed) {
  task *t = s->task;
  failure cause = t->failure;
  if (parsed->verb == VERB_OTHER || (cause.code != FAIL_SQL && cause.code != FAIL_NO_SUCH_TABLE))
    return false;
  failure_clear(&t->failure);
  arena scratch = {0};
  const char *name = token_text(&scratch, parsed->table);
  const char *suffix = strrchr(name, '_');
  virtual_entry *owner =
      suffix ? find_entry(&s->created_virtual, name, (size_t)(suffix - name)) : NULL;
  // Rows for a table that is only declared so far come again in its shadow tables.
  bool recovered =
      parsed->verb == VERB_INSERT && find_entry(&s->declared_virtual, name, strlen(name));
  bool names_shadow = !recovered && suffix && cause.code == FAIL_SQL && is_shadow(t, name);
  t->memory.failed |= scratch.failed;
  arena_free(&scratch);
  if (names_shadow && parsed->verb == VERB_CREATE_TABLE)
    recovered = parsed->if_not_exists ||
                (owner && start_over_from_shadows(s, owner) && script_execute(s, parsed));
  if (recovered || !task_ok(t)) return task_ok(t);
  t->failure = cause;
  if (names_shadow && is_defensive(s)) script_blame_defensive(s);
  return false;
}

static void declare(script *s, const virtual_entry *entry) {
  task *t = s->task;
  bool rebuilds =
      is_defensive(s) || (entry->was_created && virtual_has_no_content(t, entry->name, entry->sql));
  if (rebuilds) {
    bool is_refused = !virtual_rebuild(t, entry->name, entry->sql) && t->failure.code == FAIL_SQL;
    if (is_refused && is_defensive(s)) script_blame_defensive(s);
    return;
  }
  if (exists(t, entry->name)) fail(&t->failure, FAIL_SQL, "table %s already exists", entry->name);
  s->edited_schema = true;
  query_switch(t->db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, true);
  query_run(t, "INSERT INTO main.sqlite_master VALUES('table', %Q, %Q, 0, %Q)", entry->name,
            entry->name, entry->sql);
}

void script_declare_virtual(script *s) {
  task *t = s->task;
  size_t count = buffer_count(&s->declared_virtual, virtual_entry);
  if (!count || !script_begin_writing(s)) return;
  for (size_t i = 0; i < count && task_ok(t); i++) {
    const virtual_entry *entry = buffer_items(&s->declared_virtual, virtual_entry) + i;
    declare(s, entry);
    if (!task_ok(t)) t->failure.line = entry->line;
  }
  s->declared_virtual.size = 0;
  query_run(t, "PRAGMA writable_schema=RESET");
}
