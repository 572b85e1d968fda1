#include "host_definition.h"

static bool is_white(char c) { return c && strchr(" \t\n\r\f", c); }

// Whether Wrangler would find the statement's end. It counts BEGIN and CASE only between spaces,
// and END only in capitals, after a space and before a space or a semicolon.
static bool wrangler_splits(const char *sql, bool may_run_on) {
  int depth = 0;
  for (token t = token_after(token_at(sql)); t.kind != TOKEN_END; t = token_after(t)) {
    if (token_is(t, ";") && !depth) return false;
    if (!is_white(t.start[-1])) continue;
    if ((token_is(t, "BEGIN") || token_is(t, "CASE")) && is_white(*t.end)) depth++;
    bool is_end = token_is(t, "END") && !strncmp(t.start, "END", sizeof "END" - 1);
    if (is_end && depth && (is_white(*t.end) || *t.end == ';' || !*t.end)) depth--;
  }
  return !depth || may_run_on;
}

static bool starts_statement(token t) {
  static const char *const verbs[] = {"SELECT",  "INSERT", "UPDATE", "DELETE",
                                      "REPLACE", "WITH",   "VALUES"};
  for (size_t i = 0; i < COUNT_OF(verbs); i++)
    if (token_is(t, verbs[i])) return true;
  return false;
}

// The same definition, with those keywords as Wrangler wants them, and the name begin in quotes.
static const char *respell(dump *d, const object *o) {
  buffer out = {0};
  const char *copied = o->sql;
  int open_cases = 0;
  bool follows_dot = false;
  for (token t = token_at(o->sql); t.kind != TOKEN_END; t = token_after(t)) {
    bool is_begin = token_is(t, "BEGIN");
    bool is_case = token_is(t, "CASE");
    bool is_end = token_is(t, "END") && !follows_dot;
    follows_dot = token_is(t, ".");
    if (!is_begin && !is_case && !is_end) continue;
    buffer_append(&out, copied, (size_t)(t.start - copied));
    copied = t.end;
    token next = token_after(t);
    bool is_trigger = o->kind == OBJECT_TRIGGER;
    if (is_case) {
      open_cases++;
      buffer_append_text(&out, " CASE ");
    } else if (is_end && open_cases) {
      open_cases--;
      buffer_append_text(&out, " END ");
    } else if (is_end && is_trigger && next.kind == TOKEN_END) buffer_append_text(&out, " END");
    else if (is_begin && is_trigger && starts_statement(next)) buffer_append_text(&out, " BEGIN ");
    else buffer_format(&out, is_begin ? "\"%.*s\"" : "%.*s", (int)(t.end - t.start), t.start);
  }
  buffer_append_text(&out, copied);
  return arena_take(&d->task->memory, &out);
}

static void warn_of_function(dump *d, const object *o, const char *name) {
  task_warn(d->task, "HOST_MAY_REFUSE", 0, "%s calls %s(), which %s may not have", o->name, name,
            host_title(d->host));
}

static void warn_of_needs(dump *d, const object *o) {
  task *t = d->task;
  buffer found = {0};
  needs_find(&d->needs, o->sql, &found);
  for (size_t i = 0; i < buffer_count(&found, need); i++) {
    need n = buffer_items(&found, need)[i];
    if (n.is_collation)
      task_warn(t, "HOST_MAY_REFUSE", 0, "%s uses the collation %s, which is not SQLite's own",
                o->name, n.name);
    else warn_of_function(d, o, n.name);
  }
  buffer_free(&found);
  for (token at = token_at(o->sql); at.kind != TOKEN_END; at = token_after(at)) {
    bool is_call = at.kind == TOKEN_WORD && token_is(token_after(at), "(");
    if (is_call && d->host == HOST_D1 && token_is_internal(at))
      warn_of_function(d, o, token_text(&t->memory, at));
    bool is_on_lines =
        at.kind == TOKEN_QUOTED && memchr(at.start, '\n', (size_t)(at.end - at.start));
    if (is_on_lines && d->host == HOST_TURSO)
      task_warn(t, "HOST_MAY_REFUSE", 0,
                "the definition of %s has a line break in quotes, which Turso's loader may change",
                o->name);
  }
  if (d->host == HOST_D1 && strstr(o->sql, WRANGLER_PHRASE))
    task_warn(t, "HOST_MAY_REFUSE", 0,
              "the definition of %s holds the words " WRANGLER_PHRASE
              ", which Wrangler refuses or removes",
              o->name);
}

void host_add_definition(dump *d, const object *o, bool may_run_on) {
  warn_of_needs(d, o);
  object written = *o;
  if (d->host == HOST_D1) {
    if (!wrangler_splits(o->sql, may_run_on)) written.sql = respell(d, o);
    if (!wrangler_splits(written.sql, may_run_on))
      task_warn(d->task, "HOST_MAY_REFUSE", 0,
                "Wrangler may split the definition of %s wrongly; quote the name end in it",
                o->name);
    if (strlen(written.sql) + sizeof "*/;" >= D1_STATEMENT_BYTES)
      fail(&d->task->failure, FAIL_LIMIT,
           "D1 takes statements under 100,000 bytes, and the definition of %s is longer", o->name);
  }
  dump_definition(d, &written);
}
