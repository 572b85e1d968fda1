// onConflict 'update': a row updates the one that has its key, in the columns that it gives.
//
// A row that gives the primary key is known by that alone, so that no row ever changes its
// identity. Any other is known by each unique key that it gives.
//
// SQLite's own upsert checks the row that it would insert before it looks for a conflict, so a
// column that is left out can fail NOT NULL or a CHECK, and INSERT triggers fire. Wherever that
// could show, an UPDATE runs first.
#ifndef IMPEXP_IMPORT_TABLE_UPSERT_H
#define IMPEXP_IMPORT_TABLE_UPSERT_H

#include "../inserter.h"
#include "shaper.h"

// Records of JSON may each give other columns, and each such shape has its own statements.
#define UPSERT_SHAPES 32

typedef struct upsert_shape {
  buffer given; // A bool for each of the target's columns.
  buffer tail, update, lookup;
  struct inserter inserter;
} upsert_shape;

typedef struct upsert {
  const struct shaper *shaper;
  struct inserter *plain; // For rows that give no key.
  buffer keys;            // Of unique_key.
  bool has_checks;        // Something in the table's definition may see a row that is not inserted.
  bool must_abort;        // A key of the table says ON CONFLICT REPLACE.
  bool has_met_key;
  upsert_shape shapes[UPSERT_SHAPES];
  size_t shapes_made;
  bool given[READER_MAX_COLUMNS]; // By the current row.
} upsert;

// For a zeroed struct. Fails the task if no row can give a key.
void upsert_begin(upsert *u, const shaper *s, inserter *plain);

// The inserter for a shaped row. It is valid until the next call.
inserter *upsert_inserter(upsert *u, const value *row);

// The same for rows that could go in one statement, or else NULL.
inserter *upsert_run_inserter(upsert *u, row_run rows);

// Warns if rows were stored and none had a key, and frees all.
void upsert_end(upsert *u, bool has_stored);

#endif
