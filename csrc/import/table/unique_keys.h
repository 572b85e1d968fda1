// A table's primary key and unique indexes, as SQLite lists them.
#ifndef IMPEXP_IMPORT_TABLE_UNIQUE_KEYS_H
#define IMPEXP_IMPORT_TABLE_UNIQUE_KEYS_H

#include "target.h"

typedef struct key_part {
  int column;            // Of the target.
  const char *collation; // NULL for the rowid.
} key_part;

typedef struct key_parts {
  const key_part *items;
  int count;
} key_parts;

// All of it lives in the task's arena.
typedef struct unique_key {
  bool is_primary;
  bool has_expression;
  key_parts parts;             // The columns in it, or those that its expressions name.
  const char *conflict_target; // SQL that follows ON CONFLICT.
  const char *condition;       // Of a partial index, or NULL.
  key_parts condition_parts;   // The columns that it names.
} unique_key;

// Appends a unique_key for each, the primary key first.
void unique_keys_read(const target *to, buffer *keys);

#endif
