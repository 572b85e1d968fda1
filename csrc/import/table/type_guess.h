// The type of a new table's column.
#ifndef IMPEXP_IMPORT_TABLE_TYPE_GUESS_H
#define IMPEXP_IMPORT_TABLE_TYPE_GUESS_H

#include "survey.h"

// The declared type that keeps every value of a column whole. Warns where numbers stay text.
const char *type_guess(const survey *s, int column, const char *name);

#endif
