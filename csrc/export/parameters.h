// The values for a query's placeholders.
#ifndef IMPEXP_EXPORT_PARAMETERS_H
#define IMPEXP_EXPORT_PARAMETERS_H

#include "../base/options.h"
#include "../base/sqlite.h"

typedef struct parameters {
  option_list in_order;
  option_list names, by_name; // The names have no prefix, such as the colon.
} parameters;

// Fails the task unless the values and the placeholders match.
bool parameters_bind(task *t, sqlite3_stmt *statement, const parameters *p);

#endif
