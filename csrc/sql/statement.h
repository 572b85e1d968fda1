// What a SQL statement does, judged from its first words.
#ifndef IMPEXP_SQL_STATEMENT_H
#define IMPEXP_SQL_STATEMENT_H

#include "token.h"

typedef enum verb {
  VERB_OTHER,
  VERB_INSERT, // Or REPLACE.
  VERB_CHANGE, // UPDATE or DELETE.
  VERB_CREATE_TABLE,
  VERB_CREATE_VIRTUAL,
  VERB_CREATE_VIEW,
  VERB_CREATE_TRIGGER,
} verb;

typedef struct statement {
  verb verb;
  token first;
  token schema, table; // Or the view or trigger. TOKEN_END where there is none.
  token rest;          // What follows the table.
  bool is_temporary, if_not_exists;
} statement;

statement statement_classify(const char *sql);

// Whether the token is the name of a function that reads or writes files.
bool statement_names_file_function(token name);

#endif
