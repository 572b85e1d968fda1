#include "soundness.h"

#include <stdlib.h>

#include "../sql/query.h"

#define INSTRUCTIONS_PER_CHECK 2000
#define UNREAD_PAGE "unable to get the page. error code="
#define PAGE_COMPLAINT "***" // How a complaint about the structure of the pages starts.
#define PRIMARY_CODE_MASK 0xff

static int should_stop(void *t) { return !task_continue(t); }

// Whether a complaint may come from a stand-in's answers rather than from damage.
static bool is_excused(const stand_ins *s, const char *complaint) {
  if (!strncmp(complaint, PAGE_COMPLAINT, strlen(PAGE_COMPLAINT))) return false;
  return (s->has_collations && strstr(complaint, "not in PRIMARY KEY order")) ||
         (s->has_functions && strstr(complaint, " value in "));
}

static void fail_for(task *source, const char *complaint) {
  // Full-text search says this when it lacks a tokenizer.
  if (strstr(complaint, "unable to validate") && strstr(complaint, sqlite3_errstr(SQLITE_ERROR)))
    fail(&source->failure, FAIL_SQL, "%s", complaint);
  // The check reports a failed read as damage too, but it is an I/O error.
  const char *code = strstr(complaint, UNREAD_PAGE);
  int result = code ? atoi(code + strlen(UNREAD_PAGE)) : SQLITE_OK;
  if ((result & PRIMARY_CODE_MASK) == SQLITE_IOERR) task_fail_sqlite(source, result);
  // The first line only names the schema.
  const char *second_line = strchr(complaint, '\n');
  const char *cause = second_line ? second_line + 1 : complaint;
  fail(&source->failure, FAIL_CORRUPT, "%.*s", (int)strcspn(cause, "\n"), cause);
}

static void run_check(const stand_ins *s, const char *pragma) {
  task *source = s->source;
  sqlite3_stmt *check = query_prepare(source, "PRAGMA %s", pragma);
  while (query_step(source, check)) {
    const char *verdict = (const char *)sqlite3_column_text(check, 0);
    if (!verdict) fail_memory(&source->failure);
    else if (strcmp(verdict, "ok") && !is_excused(s, verdict)) fail_for(source, verdict);
  }
  sqlite3_finalize(check);
}

// Checks the virtual tables that work here, and then has SQLite pass over all of them. Their shadow
// tables are still checked, as ordinary ones.
static void set_virtual_tables_aside(const stand_ins *s) {
  task *source = s->source;
  sqlite3_stmt *tables =
      query_prepare(source, "SELECT name FROM sqlite_schema WHERE type = 'table' AND rootpage = 0");
  while (query_step(source, tables)) {
    const char *name = query_column(source, tables, 0);
    run_check(s, arena_format(&source->memory, "integrity_check(%Q)", name));
    if (source->failure.code == FAIL_SQL) failure_clear(&source->failure);
  }
  sqlite3_finalize(tables);
  sqlite3_drop_modules(source->db, NULL);
  query_run(source, "PRAGMA writable_schema=RESET"); // Disconnects them.
}

bool soundness_check(stand_ins *s, task *t) {
  task *source = s->source;
  if (sqlite_has(progress_handler))
    sqlite3_progress_handler(source->db, INSTRUCTIONS_PER_CHECK, should_stop, t);
  if (!query_run(source, "PRAGMA ignore_check_constraints=ON")) return false;
  run_check(s, "integrity_check(1)");
  if (source->failure.code != FAIL_SQL) return task_ok(source);

  // Something of the application's is missing: a tokenizer, a collation or a function.
  failure_clear(&source->failure);
  set_virtual_tables_aside(s);
  run_check(s, "integrity_check(1)");
  // With stand-ins the content of an index cannot be checked, but its structure still can. Any
  // number of complaints may be theirs.
  while (stand_ins_supply(s)) run_check(s, "quick_check(2147483647)");
  return task_ok(source);
}
