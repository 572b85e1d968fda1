#include "statement.h"

static verb read_create(statement *s, token *t) {
  s->is_temporary = token_accept(t, "TEMP") || token_accept(t, "TEMPORARY");
  verb found = token_accept(t, "VIRTUAL") ? VERB_CREATE_VIRTUAL : VERB_CREATE_TABLE;
  if (token_accept(t, "TRIGGER")) found = VERB_CREATE_TRIGGER;
  else if (token_accept(t, "VIEW")) found = VERB_CREATE_VIEW;
  else if (!token_accept(t, "TABLE")) return VERB_OTHER;
  s->if_not_exists = token_accept(t, "IF") && token_accept(t, "NOT") && token_accept(t, "EXISTS");
  return found;
}

static verb read_verb(statement *s, token *t) {
  if (token_accept(t, "CREATE")) return read_create(s, t);
  if (token_accept(t, "DELETE")) return token_accept(t, "FROM") ? VERB_CHANGE : VERB_OTHER;
  bool is_update = token_accept(t, "UPDATE");
  if (!is_update && !token_accept(t, "INSERT") && !token_accept(t, "REPLACE")) return VERB_OTHER;
  if (token_accept(t, "OR")) *t = token_after(*t);
  if (is_update) return VERB_CHANGE;
  return token_accept(t, "INTO") ? VERB_INSERT : VERB_OTHER;
}

statement statement_classify(const char *sql) {
  token t = token_at(sql);
  token none = {TOKEN_END, sql, sql};
  statement s = {.first = t, .schema = none, .table = none};
  s.verb = read_verb(&s, &t);
  if (s.verb != VERB_OTHER) s.table = token_qualified_name(&t, &s.schema);
  s.is_temporary |= token_names(s.schema, "TEMP");
  s.rest = t;
  return s;
}

bool statement_names_file_function(token name) {
  // Ours also refuse when they are called; the others may come with the host or another extension.
  static const char *const names[] = {"LOAD_EXTENSION", "READFILE",   "WRITEFILE",  "EDIT",
                                      "FSDIR",          "ZIPFILE",    "IMPORT_SQL", "EXPORT_SQL",
                                      "EXPORT_CSV",     "EXPORT_XML", "EXPORT_JSON"};
  for (size_t i = 0; i < COUNT_OF(names); i++)
    if (token_names(name, names[i])) return true;
  return false;
}
