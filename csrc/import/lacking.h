// Failures for want of a collation or function that the database's own program defines.
#ifndef IMPEXP_IMPORT_LACKING_H
#define IMPEXP_IMPORT_LACKING_H

#include "../base/failure.h"

bool lacks_collation(const failure *f);
bool lacks_function(const failure *f);

// Adds the remedy, if a statement or a table that is already there needs what is missing.
void lacking_explain(failure *f);

#endif
