#include "like.h"

#include "errands.h"

// Indexed by whether LIKE is to be sensitive.
static const char *const pragmas[] = {"PRAGMA case_sensitive_like=0;",
                                      "PRAGMA case_sensitive_like=1;"};

static bool mentions_like(const char *sql) {
  if (sqlite3_strlike("%like%", sql, 0) != 0) return false; // Spares most SQL the tokens.
  for (token t = token_at(sql); t.kind != TOKEN_END; t = token_after(t))
    if (*t.start != '\'' && token_names(t, "LIKE")) return true;
  return false;
}

static bool schema_mentions_like(task *t) {
  bool found = false;
  const char *schema;
  for (int i = 0; !found && (schema = sqlite3_db_name(t->db, i)); i++) {
    sqlite3_stmt *rows = query_prepare(t, "SELECT sql FROM \"%w\".sqlite_master", schema);
    while (!found && query_step(t, rows)) found = mentions_like(query_column(t, rows, 0));
    sqlite3_finalize(rows);
  }
  return found;
}

void script_set_like(script *s, bool is_sensitive) {
  script_like *like = &s->like;
  like->is_wanted_sensitive = is_sensitive;
  bool is_sensitive_now = !query_integer(s->task, "SELECT 'a' LIKE 'A'");
  like->is_overdue = is_sensitive != is_sensitive_now;
  like->line = s->line;
  script_reserve_errand(s, strlen(pragmas[is_sensitive]));
  like->is_in_schema = schema_mentions_like(s->task);
  like->may_have_run |= like->is_in_schema && like->has_any_run;
}

bool script_check_like(script *s, const statement *parsed) {
  script_like *like = &s->like;
  bool is_mentioned = parsed && mentions_like(parsed->first.start);
  bool is_definition =
      parsed && (parsed->verb == VERB_CREATE_VIEW || parsed->verb == VERB_CREATE_TRIGGER);
  like->is_in_schema |= is_mentioned && (is_definition || token_is(parsed->first, "CREATE"));
  if (is_definition) return true;
  like->has_any_run = true;
  if (!is_mentioned && !like->is_in_schema) return true;
  if (!like->is_overdue) {
    like->may_have_run = true;
    return true;
  }
  like->must_come_first = !like->may_have_run && !s->options.is_second_run;
  return fail(&s->task->failure, FAIL_UNSUPPORTED,
              "the PRAGMA case_sensitive_like on line %lld cannot take effect in the middle of an "
              "import; run it on the connection beforehand",
              (long long)like->line);
}

// The statement that called us is the only one that may be active.
static bool is_connection_idle(sqlite3 *db) {
  int active = 0;
  for (sqlite3_stmt *s = NULL; (s = sqlite3_next_stmt(db, s));) active += sqlite3_stmt_busy(s);
  return active <= 1;
}

void script_finish_like(script *s) {
  task *t = s->task;
  const script_like *like = &s->like;
  script_errands *errands = s->options.errands;
  bool runs_again = like->must_come_first && t->failure.code == FAIL_UNSUPPORTED;
  if (!like->is_overdue || (t->failure.code && !runs_again)) return;
  if (!errands || !is_connection_idle(t->db)) {
    task_warn(t, "NOT_RUN", like->line,
              "PRAGMA case_sensitive_like cannot run while a statement is active");
    return;
  }
  buffer_append_text(&errands->sql, pragmas[like->is_wanted_sensitive]);
  if (!runs_again) return;
  errands->undo = pragmas[!like->is_wanted_sensitive];
  task_start_over(t);
}
