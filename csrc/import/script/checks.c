// Statements that must not run: those that reach other files, and those that are not for SQLite.
// These checks read the text, because an authorizer would displace the application's.
#include "state.h"

static bool calls_file_function(const statement *parsed) {
  // SQLite never lets a stored view or trigger call one.
  if (parsed->verb >= VERB_CREATE_VIEW && !parsed->is_temporary) return false;
  bool is_definition =
      token_is(parsed->first, "CREATE") && token_find(parsed->first.start, "AS").kind == TOKEN_END;
  token previous = parsed->rest;
  for (token t = parsed->rest; t.kind != TOKEN_END; previous = t, t = token_after(t)) {
    if (!statement_names_file_function(t)) continue;
    bool is_table = token_is(previous, "REFERENCES") || token_is(previous, "INTO") ||
                    (is_definition && token_is(previous, "ON"));
    if (token_is(previous, "USING") || (!is_table && token_is(token_after(t), "("))) return true;
  }
  return false;
}

static bool reaches_files(const statement *parsed) {
  token t = parsed->first;
  if (token_accept(&t, "ATTACH")) {
    token_accept(&t, "DATABASE");
    bool is_private = !strncmp(t.start, "':memory:'", 10)
                          ? t.end - t.start == 10
                          : t.kind == TOKEN_QUOTED && t.end - t.start == 2;
    if (!is_private || !token_is(token_after(t), "AS")) return true;
  }
  if (token_is(t, "VACUUM")) return token_find(t.start, "INTO").kind != TOKEN_END;
  if (token_accept(&t, "PRAGMA")) {
    token schema, name = token_qualified_name(&t, &schema);
    return token_names(name, "TEMP_STORE_DIRECTORY") || token_names(name, "DATA_STORE_DIRECTORY") ||
           token_names(name, "LOCK_PROXY_FILE");
  }
  return calls_file_function(parsed);
}

static bool limits_process(const statement *parsed) {
  token t = parsed->first, schema;
  if (!token_accept(&t, "PRAGMA")) return false;
  token name = token_qualified_name(&t, &schema);
  return token_names(name, "HARD_HEAP_LIMIT") || token_names(name, "SOFT_HEAP_LIMIT");
}

bool script_check_reach(script *s, const statement *parsed) {
  failure *f = &s->task->failure;
  if (*parsed->first.start == '.')
    return fail(f, FAIL_MALFORMED,
                "this is a dot-command of the sqlite3 shell, not SQL; remove it, or run the script "
                "in the shell");
  if (*parsed->first.start == '\\')
    return fail(f, FAIL_WRONG_FORMAT,
                "this is a command of PostgreSQL's psql, which SQLite cannot run");
  if (s->options.trusted) return true;
  if (limits_process(parsed))
    return fail(f, FAIL_FORBIDDEN,
                "the script limits the memory of every connection, which needs the option trusted");
  if (!reaches_files(parsed)) return true;
  return fail(f, FAIL_FORBIDDEN,
              "the script reaches for another file, which needs the option trusted");
}

const char *script_foreign_origin(const char *text) {
  static const char *const signs[][2] = {{"-- MySQL dump", "MySQL"},
                                         {"-- MariaDB dump", "MySQL"},
                                         {"-- phpMyAdmin", "MySQL"},
                                         {"/*!40", "MySQL"},
                                         {") ENGINE=", "MySQL"},
                                         {"LOCK TABLES `", "MySQL"},
                                         {"SET NAMES ", "MySQL"},
                                         {"-- PostgreSQL database", "PostgreSQL"},
                                         {"pg_catalog.", "PostgreSQL"},
                                         {"SET statement_timeout", "PostgreSQL"},
                                         {"SET client_encoding", "PostgreSQL"},
                                         {") FROM stdin;", "PostgreSQL"}};
  for (size_t i = 0; i < COUNT_OF(signs); i++)
    if (strstr(text, signs[i][0])) return signs[i][1];
  return NULL;
}
