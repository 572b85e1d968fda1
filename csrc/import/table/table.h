// Imports rows into one table, all or nothing: reader, then shaper, then inserter.
#ifndef IMPEXP_IMPORT_TABLE_TABLE_H
#define IMPEXP_IMPORT_TABLE_TABLE_H

#include "../reader.h"

// The options name the input and the table.
bool table_import(task *t, const options *o, const reader_format *format);

#endif
