// What a CREATE VIRTUAL TABLE statement says about where the table keeps its rows.
#ifndef IMPEXP_SQL_VIRTUAL_DEFINITION_H
#define IMPEXP_SQL_VIRTUAL_DEFINITION_H

#include "../base/task.h"
#include "token.h"

typedef enum virtual_storage {
  STORAGE_UNKNOWN,  // Another module: it has shadow tables of its own design, or none.
  STORAGE_TEXT,     // Full-text search that keeps its text.
  STORAGE_EXTERNAL, // Full-text search over another table.
  STORAGE_INDEX,    // Contentless full-text search: only the shadow tables hold anything.
  STORAGE_RTREE,
} virtual_storage;

typedef struct virtual_table {
  const char *module;
  virtual_storage storage;
  bool is_fts5;
  bool encodes_text;    // Its content table does not hold the text as it was inserted.
  const char *language; // FTS4's hidden language column, or NULL.
} virtual_table;

bool is_virtual_table_sql(const char *sql);
virtual_table virtual_table_describe(arena *a, const char *sql);

// What the shadow tables add to the name. The list ends in NULL.
const char *const *virtual_table_shadows(const virtual_table *table);

// The quoted columns to insert into, for STORAGE_TEXT and STORAGE_RTREE.
const char *virtual_table_columns(task *t, const virtual_table *table, const char *schema,
                                  const char *name);

#endif
