// Binds a typed call's `params` to its query.
#ifndef IMPEXP_EXPORT_PARAMETERS_H
#define IMPEXP_EXPORT_PARAMETERS_H

#include "../base/options.h"
#include "../sql/query.h"

// Positional values are the options called "param"; a named one is "param:" and its bare name.
bool parameters_bind(task *t, sqlite3_stmt *statement, const options *o);

#endif
