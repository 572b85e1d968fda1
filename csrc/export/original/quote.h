// The SQL functions that write one value as an export would.
#ifndef IMPEXP_EXPORT_ORIGINAL_QUOTE_H
#define IMPEXP_EXPORT_ORIGINAL_QUOTE_H

#include "../../base/sqlite.h"

void quote_sql(sqlite3_context *context, int argc, sqlite3_value **argv);
void quote_csv(sqlite3_context *context, int argc, sqlite3_value **argv);
void quote_xml(sqlite3_context *context, int argc, sqlite3_value **argv);
void indent_xml(sqlite3_context *context, int argc, sqlite3_value **argv);

#endif
