#include "postponed.h"

#include "errands.h"
#include "virtual.h"

#define ERRAND_END "\n;" // The line break ends any comment.

typedef struct postponed {
  const char *sql;
  int64_t line;
} postponed;

void script_postpone(script *s, const char *sql) {
  postponed later = {arena_text(&s->task->memory, sql), s->line};
  buffer_push(&s->after.statements, later);
  s->task->memory.failed |= s->after.statements.failed;
  script_reserve_errand(s, strlen(sql) + sizeof ERRAND_END);
}

static void add_detached_name(script *s, const char *name) {
  buffer_push(&s->after.detached_names, name);
  s->task->memory.failed |= s->after.detached_names.failed;
}

// The database stays attached until the commit, so SQL could still reach it by these names.
static void note_detached(script *s, token rest) {
  task *t = s->task;
  // As the last word, DATABASE is the name itself.
  token next = token_after(rest);
  if (next.kind != TOKEN_END && !token_is(next, ";")) token_accept(&rest, "DATABASE");
  const char *schema = token_text(&t->memory, rest);
  if (sqlite3_txn_state(t->db, schema) < 0) return;
  add_detached_name(s, schema);
  sqlite3_stmt *names = query_prepare(t, "SELECT name FROM \"%w\".sqlite_master", schema);
  while (query_step(t, names)) add_detached_name(s, query_column(t, names, 0));
  sqlite3_finalize(names);
}

bool script_handle_postponed(script *s, token first) {
  bool is_vacuum = token_is(first, "VACUUM");
  if (!is_vacuum && !token_is(first, "DETACH")) return false;
  sqlite3_finalize(query_prepare(s->task, "%s", first.start)); // For its syntax.
  if (!task_ok(s->task)) return true;
  script_postpone(s, first.start);
  s->after.has_vacuum |= is_vacuum;
  if (!is_vacuum) note_detached(s, token_after(first));
  else if (token_find(first.start, "INTO").kind != TOKEN_END) {
    script_declare_virtual(s);
    s->after.copy_line = s->line;
  }
  return true;
}

// Whether the name belongs to a detached database, and to nothing in main or temp.
static bool is_detached_name(script *s, const char *name) {
  const buffer *names = &s->after.detached_names;
  for (size_t i = 0; i < buffer_count(names, const char *); i++)
    if (!sqlite3_stricmp(buffer_items(names, const char *)[i], name))
      return !query_integer(s->task,
                            "SELECT 1 FROM (SELECT name FROM main.sqlite_master UNION ALL SELECT "
                            "name FROM sqlite_temp_master) WHERE name = %Q COLLATE NOCASE",
                            name);
  return false;
}

bool script_check_detached(script *s, const statement *parsed) {
  if (!s->after.detached_names.size) return true;
  task *t = s->task;
  bool creates = parsed->verb >= VERB_CREATE_TABLE;
  arena names = {0};
  for (token word = parsed->first; word.kind != TOKEN_END && task_ok(t); word = token_after(word)) {
    bool is_text = *word.start == '\'' && !token_is(parsed->first, "ATTACH");
    bool is_new_name = creates && word.start == parsed->table.start;
    if (word.kind == TOKEN_SYMBOL || is_text || is_new_name) continue;
    const char *name = token_text(&names, word);
    if (is_detached_name(s, name))
      fail(&t->failure, FAIL_UNSUPPORTED,
           "DETACH can only run after the import, so %s would still mean the detached database; "
           "split the script there",
           name);
  }
  t->memory.failed |= names.failed;
  arena_free(&names);
  return task_ok(t);
}

// Setting temp_store drops every TEMP object, also those that were made after it.
static bool would_drop_temporary(sqlite3 *db, const char *sql) {
  token rest = token_after(token_at(sql));
  token schema;
  token name = token_qualified_name(&rest, &schema);
  bool is_set = token_is(rest, "=") || token_is(rest, "(");
  if (!is_set || !token_names(name, "TEMP_STORE")) return false;
  task probe = {.db = db};
  bool has_objects = query_integer(&probe, "SELECT 1 FROM sqlite_temp_master") || !task_ok(&probe);
  task_free(&probe);
  return has_objects;
}

static void hand_over(script_errands *errands, const char *sql) {
  buffer_append_text(&errands->sql, sql);
  buffer_append_text(&errands->sql, ERRAND_END);
}

// The import stands by now, so what fails here is only a warning.
void script_run_postponed(script *s) {
  task *t = s->task;
  script_errands *errands = s->options.errands;
  bool is_handing_over = false;
  for (size_t i = 0; i < buffer_count(&s->after.statements, postponed); i++) {
    const postponed *later = buffer_items(&s->after.statements, postponed) + i;
    bool is_vacuum = token_is(token_at(later->sql), "VACUUM");
    // VACUUM cannot run inside a SQL function, and what follows it must not overtake it.
    is_handing_over |= is_vacuum && errands;
    const char *problem = NULL;
    if (!sqlite3_get_autocommit(t->db)) problem = "this cannot run inside the caller's transaction";
    else if (would_drop_temporary(t->db, later->sql)) problem = "this would drop the TEMP tables";
    else if (is_handing_over) hand_over(errands, later->sql);
    else if (!is_vacuum && sqlite3_exec(t->db, later->sql, NULL, NULL, NULL) != SQLITE_OK)
      problem = sqlite3_errmsg(t->db);
    if (problem) task_warn(t, "NOT_RUN", later->line, "%s (in: %s)", problem, later->sql);
  }
}
