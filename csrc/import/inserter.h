// Puts parsed rows into a table, for every format. Zero it and set the first five.
#ifndef IMPEXP_IMPORT_INSERTER_H
#define IMPEXP_IMPORT_INSERTER_H

#include "../sql/rows_table.h"

// When an INSERT may set off a foreign key's action, such as ON DELETE CASCADE.
typedef enum key_actions {
  ACTIONS_UNKNOWN,
  ACTIONS_NEVER,
  ACTIONS_ON_CONFLICT, // Only by replacing a row.
  ACTIONS_ALWAYS,
} key_actions;

// What the schema says about the table, found out when first needed.
typedef struct table_facts {
  // An ordinary table without triggers, conflict clauses or defaults that count changes. A row that
  // fails there leaves nothing behind, and nothing can see where statements begin.
  bool is_plain, knows_plain;
  const char *parents;
  bool knows_parents;
  bool is_parent, knows_children;
  bool refuses_merging;
  key_actions actions;
} table_facts;

typedef struct inserter {
  task *task;
  const char *head;           // The INSERT up to VALUES.
  const char *schema, *table; // The schema may be NULL.
  int columns;

  // For an upsert.
  const char *tail;   // What follows the values.
  const char *update; // If set, this runs first, and a row that it finds is not inserted.
  const char *lookup; // If set, this finds a row whose update a trigger or a constraint ignored.

  sqlite3_stmt *single, *bulk, *updating, *looking_up;
  size_t rows_seen;
  table_facts facts; // Zero it when the schema may have changed.
  struct inserter *aborting;
} inserter;

// These add the rows changed to the task's count.
bool inserter_add_row(inserter *in, const value *row);

// Runs one statement for all of the rows, which have at most ROWS_TABLE_COLUMNS columns.
bool inserter_add_together(inserter *in, row_run rows);

// Whether `count` more rows had better be added together, which has the same effect here.
bool inserter_may_merge(inserter *in, size_t count);

// These fill in the facts.
bool inserter_is_plain(inserter *in);
bool inserter_is_parent(inserter *in);
// The tables that its foreign keys name, for a message; NULL for none.
const char *inserter_parents(inserter *in);

// Whether its INSERT says REPLACE.
bool inserter_replaces(const inserter *in);

// The same INSERT with OR ABORT, which differs only for a row that breaks a constraint. It belongs
// to `in`. NULL without memory.
inserter *inserter_aborting(inserter *in);

// Appends the statement that adds one row.
void inserter_describe(const inserter *in, buffer *sql);

void inserter_close(inserter *in);

#endif
