#include "internal.h"

#include "execute.h"
#include "virtual.h"

// Has SQLite create the table, if it is one that this build keeps.
static bool provide(script *s, token table) {
  task *t = s->task;
  if (!script_begin_writing(s)) return false;
  if (!token_names(table, "SQLITE_SEQUENCE")) return query_run(t, "ANALYZE main.sqlite_master");
  query_run(t, "CREATE TABLE main.impexp_counter(id INTEGER PRIMARY KEY AUTOINCREMENT)");
  return query_run(t, "DROP TABLE main.impexp_counter");
}

static bool is_statistics(token table) {
  static const char prefix[] = "sqlite_stat";
  const char *name = table.kind == TOKEN_QUOTED ? table.start + 1 : table.start;
  return !sqlite3_strnicmp(name, prefix, (int)strlen(prefix));
}

// Runs the statement, and returns whether it failed for want of its table.
static bool misses_table(script *s, const statement *parsed) {
  return !script_execute(s, parsed) && s->task->failure.code == FAIL_NO_SUCH_TABLE;
}

// Changes the counters or statistics, whose table may have to be provided first.
static void change_provided(script *s, const statement *parsed) {
  failure *f = &s->task->failure;
  if (!misses_table(s, parsed)) return;
  failure_clear(f);
  if (!provide(s, parsed->table)) return;
  if (!misses_table(s, parsed) || !is_statistics(parsed->table)) return;
  failure_clear(f);
  if (!s->dropped_statistics)
    task_warn(s->task, "STATISTICS_DROPPED", s->line,
              "this build of SQLite does not keep these statistics");
  s->dropped_statistics = true;
}

static void edit_schema(script *s, const statement *parsed) {
  if (script_handle_declaration(s, parsed)) return;
  s->edited_schema = true;
  if (script_execute(s, parsed)) return;
  bool is_defensive = query_switch(s->task->db, SQLITE_DBCONFIG_DEFENSIVE, SWITCH_UNCHANGED);
  if (is_defensive && s->task->failure.code == FAIL_SQL) script_blame_defensive(s);
}

// The script may create a table of statistics itself, if SQLite lets it.
static void create_provided(script *s, const statement *parsed) {
  if (is_statistics(parsed->table)) {
    bool is_refused = !script_execute(s, parsed) && s->task->failure.code == FAIL_SQL;
    if (!is_refused) return;
  }
  failure_clear(&s->task->failure);
  provide(s, parsed->table);
}

bool script_handle_internal(script *s, const statement *parsed) {
  if (!token_is_internal(parsed->table)) return false;
  bool is_sequence = token_names(parsed->table, "SQLITE_SEQUENCE");
  bool can_be_provided = is_sequence || is_statistics(parsed->table);
  if (parsed->verb == VERB_CREATE_TABLE && can_be_provided) {
    create_provided(s, parsed);
    return true;
  }
  if (parsed->verb != VERB_INSERT && parsed->verb != VERB_CHANGE) return false;
  if (is_sequence && parsed->verb == VERB_INSERT && parsed->schema.kind == TOKEN_END)
    s->wrote_counters = true;
  if (can_be_provided) change_provided(s, parsed);
  else edit_schema(s, parsed);
  return true;
}

void script_finish_internal(script *s) {
  task *t = s->task;
  script_declare_virtual(s);
  // Some dumps add a counter without deleting the one that their rows made.
  if (s->wrote_counters &&
      query_integer(t, "SELECT 1 FROM main.sqlite_master WHERE name = 'sqlite_sequence'"))
    query_run(
        t,
        "DELETE FROM main.sqlite_sequence WHERE rowid NOT IN "
        "(SELECT id FROM (SELECT rowid AS id, max(seq) FROM main.sqlite_sequence GROUP BY name))");
  if (!s->edited_schema) return;
  // A real change to the schema proves that it still loads, and tells other connections to read it
  // again.
  query_run(t, "PRAGMA writable_schema=RESET");
  query_run(t, "CREATE VIEW main.impexp_probe AS SELECT 1");
  query_run(t, "DROP VIEW main.impexp_probe");
}
