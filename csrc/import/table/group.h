// What the parts of one attempt share: the transaction, and the foreign keys, which have to hold
// only once all parts are in.
#ifndef IMPEXP_IMPORT_TABLE_GROUP_H
#define IMPEXP_IMPORT_TABLE_GROUP_H

#include "../keys/keys.h"
#include "table_list.h"

// Zero it, and set `attempts`, `is_one_table` and the transaction's task.
typedef struct group {
  struct attempts *attempts;
  bool is_one_table;
  struct transaction transaction;
  struct keys keys;
  bool has_keys;
  table_list replacing;
  table_list views;              // Only scripts make or drop one, and they come first.
  table_list parents, triggered; // Only for clearing, which comes before any table is made.
  int64_t next_number;           // Of a record, through all parts.
} group;

// Opens the transaction and takes charge of the keys, unless that is done.
bool group_begin(group *g);

// Commits if the task is sound, and otherwise rolls back.
void group_end(group *g);

#endif
