// Makes a table, or more columns, to fit an input that has been surveyed.
#ifndef IMPEXP_IMPORT_TABLE_CREATION_H
#define IMPEXP_IMPORT_TABLE_CREATION_H

#include "target.h"

// With the selected columns of the input, in their order.
bool creation_make_table(target *to, const survey *found);

// Whether the input has a selected column that the table lacks.
bool creation_has_extra(const target *to, const reader *r);

bool creation_add_columns(target *to, const survey *found);

#endif
