// Imports rows into one table, all or nothing: reader, then shaper, then inserter.
#ifndef IMPEXP_IMPORT_TABLE_TABLE_H
#define IMPEXP_IMPORT_TABLE_TABLE_H

#include "../reader.h"

// The options name the table. The reader takes its own from them too.
bool table_import(task *t, const options *given, const reader_format *format);

#endif
