#include "needs.h"

#include "token.h"

// These come with SQLite's own modules, so it does not list them as built in.
#define MODULE_FUNCTIONS                                                                           \
  ",match,bm25,highlight,snippet,offsets,matchinfo,optimize,fts5_locale,fts5_get_locale,"          \
  "fts5_insttoken,fts5_source_id,rtreecheck,rtreedepth,rtreenode,"
#define TABLE_EXPRESSION_DEPTH 2 // In fewer parentheses, a table has only names and types.

static bool is_plain_collation(const char *name) {
  return !sqlite3_stricmp(name, "BINARY") || !sqlite3_stricmp(name, "NOCASE") ||
         !sqlite3_stricmp(name, "RTRIM");
}

bool needs_has_collation(task *t, const char *name) {
  if (is_plain_collation(name)) return true;
  const char *sql = arena_format(&t->memory, "SELECT '' < '' COLLATE \"%w\"", name);
  sqlite3_stmt *probe = NULL;
  int result = sqlite3_prepare_v2(t->db, sql, -1, &probe, NULL);
  sqlite3_finalize(probe);
  if (result == SQLITE_NOMEM) fail_memory(&t->failure);
  return result == SQLITE_OK;
}

static bool is_plain_function(needs_finder *f, const char *name) {
  enum { FUNCTION_LIST_NAME, FUNCTION_LIST_BUILTIN };
  task *t = f->task;
  if (!f->builtins) {
    buffer list = {0};
    buffer_append_text(&list, MODULE_FUNCTIONS);
    sqlite3_stmt *functions = NULL;
    if (sqlite3_prepare_v2(t->db, "PRAGMA function_list", -1, &functions, NULL) == SQLITE_NOMEM)
      fail_memory(&t->failure);
    while (query_step(t, functions))
      if (sqlite3_column_int(functions, FUNCTION_LIST_BUILTIN))
        buffer_format(&list, "%s,", query_column(t, functions, FUNCTION_LIST_NAME));
    sqlite3_finalize(functions);
    f->builtins = arena_take(&t->memory, &list);
  }
  if (!*f->builtins) return true;                          // Out of memory, which fails the task.
  if (!strcmp(f->builtins, MODULE_FUNCTIONS)) return true; // The connection would not tell.
  size_t size = strlen(name);
  for (const char *comma = f->builtins; comma; comma = strchr(comma + 1, ','))
    if (!sqlite3_strnicmp(comma + 1, name, (int)size) && comma[size + 1] == ',') return true;
  return false;
}

static bool is_keyword(token t) {
  return t.kind == TOKEN_WORD && sqlite3_keyword_check(t.start, (int)(t.end - t.start));
}

static bool may_precede_call(token before) {
  static const char *const before_names[] = {".",    "AS",   "FROM",      "IN",        "INTO",
                                             "JOIN", "WITH", "RECURSIVE", "REFERENCES"};
  for (size_t i = 0; i < COUNT_OF(before_names); i++)
    if (token_is(before, before_names[i])) return false;
  return before.kind == TOKEN_SYMBOL || is_keyword(before);
}

// Whether the parenthesis lists the columns of a common table expression.
static bool opens_column_list(token at) {
  do at = token_after(at);
  while (at.kind == TOKEN_WORD || at.kind == TOKEN_QUOTED || token_is(at, ","));
  if (!token_accept(&at, ")") || !token_accept(&at, "AS")) return false;
  return token_is(at, "(") || token_is(at, "NOT") || token_is(at, "MATERIALIZED");
}

static bool is_call(token before, token at) {
  if (token_is(at, "REGEXP")) return !token_is(before, ",") && !token_is(before, ".");
  token next = token_after(at);
  return at.kind != TOKEN_SYMBOL && token_is(next, "(") && !is_keyword(at) &&
         may_precede_call(before) && !opens_column_list(next);
}

#define INNERMOST ((uint64_t)1)

// Keeps a bit for each open parenthesis: whether a FROM clause is under way.
static uint64_t track_from(uint64_t in_from, token before, token at) {
  static const char *const ends[] = {";", "SELECT", "VALUES", "WHERE", "GROUP", "ORDER", "LIMIT"};
  if (token_is(at, "(")) return in_from << 1;
  if (token_is(at, ")")) return in_from >> 1;
  if (token_is(at, "FROM") && !token_is(before, "DISTINCT")) return in_from | INNERMOST;
  for (size_t i = 0; (in_from & INNERMOST) && i < COUNT_OF(ends); i++)
    if (token_is(at, ends[i])) return in_from & ~INNERMOST;
  return in_from;
}

void needs_find(needs_finder *f, const char *sql, buffer *found) {
  arena *memory = &f->task->memory;
  token before = token_after(token_at(sql));
  if (token_is(before, "VIRTUAL")) return; // Its arguments are not SQL.
  bool is_table = token_is(before, "TABLE");
  bool is_in_heading = true;
  int depth = 0;
  uint64_t in_from = 0;
  for (token at = token_after(before); at.kind != TOKEN_END; before = at, at = token_after(at)) {
    depth += token_is(at, "(") - token_is(at, ")");
    if (depth || token_is(at, "AS") || token_is(at, "WHEN") || token_is(at, "BEGIN"))
      is_in_heading = false;
    in_from = track_from(in_from, before, at);
    if ((in_from & INNERMOST) && token_is(before, ",")) continue; // A table, such as json_each().
    bool may_call = is_table ? depth >= TABLE_EXPRESSION_DEPTH : !is_in_heading;
    bool is_collation = token_is(before, "COLLATE");
    if (!is_collation && !(may_call && is_call(before, at))) continue;
    need n = {is_collation, token_text(memory, at)};
    if (is_collation ? !is_plain_collation(n.name) : !is_plain_function(f, n.name))
      buffer_push(found, n);
  }
  memory->failed |= found->failed;
}
