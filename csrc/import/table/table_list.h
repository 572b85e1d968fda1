// The tables of which something is true, asked of the catalog once for all parts of an import. The
// catalog has no index, so to ask about each part's table would take quadratic time.
#ifndef IMPEXP_IMPORT_TABLE_TABLE_LIST_H
#define IMPEXP_IMPORT_TABLE_TABLE_LIST_H

#include "target.h"

// Zero it, and again whenever a table may have come to belong in it.
typedef struct table_list {
  const char *schema; // NULL until the names are read.
  const char **names; // In the task's arena.
  int count;
} table_list;

// Each of these needs a list of its own.
bool table_list_may_replace(table_list *list, const target *to); // By ON CONFLICT REPLACE.
bool table_list_is_parent(table_list *list, const target *to);
bool table_list_has_trigger(table_list *list, const target *to);

// Whether main, if the table is sought there, surely has no table or view of its name. Its cached
// schema must be fresh.
bool table_list_main_lacks(table_list *views, task *t, const table_options *o);

#endif
