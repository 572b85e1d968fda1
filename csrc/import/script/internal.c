// Statements on SQLite's own tables. Dumps create and fill them in ways that only work in some
// builds, in some orders, or not at all.
#include "state.h"

// Has SQLite create the table, if it is one that this build keeps.
static bool provide(script *s, token table) {
  task *t = s->task;
  if (!script_begin_writing(s)) return false;
  if (!token_names(table, "SQLITE_SEQUENCE")) return query_run(t, "ANALYZE main.sqlite_master");
  query_run(t, "CREATE TABLE main.impexp_counter(id INTEGER PRIMARY KEY AUTOINCREMENT)");
  return query_run(t, "DROP TABLE main.impexp_counter");
}

static bool is_statistics(token table) {
  return !sqlite3_strnicmp(table.start + (table.kind == TOKEN_QUOTED), "sqlite_stat", 11);
}

static void change_provided(script *s, const statement *parsed) {
  failure *f = &s->task->failure;
  if (script_execute(s, parsed) || f->code != FAIL_NO_SUCH_TABLE) return;
  failure_clear(f);
  if (!provide(s, parsed->table) || script_execute(s, parsed) || f->code != FAIL_NO_SUCH_TABLE ||
      !is_statistics(parsed->table))
    return;
  failure_clear(f);
  if (!s->dropped_statistics)
    task_warn(s->task, "STATISTICS_DROPPED", s->line,
              "this build of SQLite does not keep these statistics");
  s->dropped_statistics = true;
}

static void edit_schema(script *s, const statement *parsed) {
  if (script_handle_declaration(s, parsed)) return;
  s->edited_schema = true;
  if (script_execute(s, parsed) || !query_switch(s->task->db, SQLITE_DBCONFIG_DEFENSIVE, -1) ||
      s->task->failure.code != FAIL_SQL)
    return;
  script_blame_defensive(s);
}

bool script_handle_internal(script *s, const statement *parsed) {
  if (!token_is_internal(parsed->table) || parsed->verb > VERB_CREATE_TABLE) return false;
  bool is_sequence = token_names(parsed->table, "SQLITE_SEQUENCE");
  if (!is_sequence && !is_statistics(parsed->table)) {
    if (parsed->verb == VERB_CREATE_TABLE) return false;
    edit_schema(s, parsed);
  } else if (parsed->verb != VERB_CREATE_TABLE) {
    s->wrote_counters |=
        is_sequence && parsed->verb == VERB_INSERT && parsed->schema.kind == TOKEN_END;
    change_provided(s, parsed);
  } else if (is_sequence || (!script_execute(s, parsed) && s->task->failure.code == FAIL_SQL)) {
    failure_clear(&s->task->failure);
    provide(s, parsed->table);
  }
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
