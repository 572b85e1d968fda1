// The tables that a query reads, found without compiling it: once SQLite has tried an index whose
// collation it lacks, it shuns that index even after the application has added the collation.
#ifndef IMPEXP_EXPORT_RELATIONS_H
#define IMPEXP_EXPORT_RELATIONS_H

#include "../sql/query.h"

typedef struct read_relation {
  int database; // As sqlite3_db_name counts.
  const char *schema, *name;
  const char *missing_collation; // Of the key of a WITHOUT ROWID table, or NULL.
  bool is_view;
} read_relation;

// Appends the tables and views that the first statement may read, also through views. It finds
// none for a statement that is no query, or where the connection will not tell.
void relations_find(task *t, const char *sql, buffer *found);

// Whether the connection lacks a collation of any index of the table.
bool relations_lack_index_collation(task *t, const char *schema, const char *table);

// The same, also for the tables that it refers to. Its foreign keys cannot be checked then.
bool relations_lack_key_collation(task *t, const char *schema, const char *table);

bool relations_failed_for_collation(const task *t);

// Fails unless the connection's authorizer lets every column be read.
bool relations_check_access(task *t, const read_relation *r);

// Has a failure for an unknown function name the generated column that calls it.
void relations_explain_function(task *t, const buffer *relations);

// Call before PRAGMA table_list, which would otherwise compile each view to learn its columns.
void relations_describe_views(task *t);

#endif
