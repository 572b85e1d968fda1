#include "checks.h"

static bool calls_file_function(const statement *parsed) {
  // SQLite never lets a stored view or trigger call one.
  bool is_view_or_trigger = parsed->verb == VERB_CREATE_VIEW || parsed->verb == VERB_CREATE_TRIGGER;
  if (is_view_or_trigger && !parsed->is_temporary) return false;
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

// Whether ATTACH opens no file of the user's for this name: ':memory:', or an empty one.
static bool is_private_database(token name) {
  static const char memory[] = "':memory:'";
  size_t size = (size_t)(name.end - name.start);
  if (name.kind != TOKEN_QUOTED) return false;
  return size == strlen("''") || (size == strlen(memory) && !memcmp(name.start, memory, size));
}

static bool reaches_files(const statement *parsed) {
  token t = parsed->first;
  if (token_accept(&t, "ATTACH")) {
    token_accept(&t, "DATABASE");
    if (!is_private_database(t) || !token_is(token_after(t), "AS")) return true;
  }
  if (token_is(t, "VACUUM")) return token_find(t.start, "INTO").kind != TOKEN_END;
  if (token_accept(&t, "PRAGMA")) {
    token schema;
    token name = token_qualified_name(&t, &schema);
    return token_names(name, "TEMP_STORE_DIRECTORY") || token_names(name, "DATA_STORE_DIRECTORY") ||
           token_names(name, "LOCK_PROXY_FILE");
  }
  return calls_file_function(parsed);
}

static bool limits_process(const statement *parsed) {
  token t = parsed->first;
  if (!token_accept(&t, "PRAGMA")) return false;
  token schema;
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
    return fail(
        f, FAIL_WRONG_FORMAT,
        "this is a command of PostgreSQL's psql, which SQLite cannot run; " SCRIPT_FOREIGN_ADVICE);
  if (s->options.trusted) return true;
  if (limits_process(parsed))
    return fail(f, FAIL_FORBIDDEN,
                "the script limits the memory of every connection, which needs the option trusted");
  if (!reaches_files(parsed)) return true;
  return fail(f, FAIL_FORBIDDEN,
              "the script reaches for another file, which needs the option trusted");
}

const char *script_foreign_origin(const char *text) {
  static const struct {
    const char *text;
    const char *origin;
  } signs[] = {{"-- MySQL dump", "MySQL"},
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
    if (strstr(text, signs[i].text)) return signs[i].origin;
  return NULL;
}
