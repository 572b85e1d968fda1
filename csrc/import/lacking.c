#include "lacking.h"

#include <string.h>

// SQLite says this of a function that the stored schema calls.
#define UNKNOWN_FUNCTION "unknown function: "

static bool says(const failure *f, const char *words) {
  return f->code == FAIL_SQL && strstr(f->message, words);
}

bool lacks_collation(const failure *f) { return says(f, "no such collation sequence: "); }

bool lacks_function(const failure *f) {
  return says(f, "no such function: ") || says(f, UNKNOWN_FUNCTION);
}

void lacking_explain(failure *f) {
  if (lacks_collation(f))
    failure_append(f, "; this change compares by that collation, so import on a connection that "
                      "has it, such as in the program that owns the database");
  else if (says(f, UNKNOWN_FUNCTION))
    failure_append(f, "; the table needs that function, so define it on the connection first");
}
