// Stores shaped records in the target table.
#ifndef IMPEXP_IMPORT_TABLE_STORER_H
#define IMPEXP_IMPORT_TABLE_STORER_H

#include "group.h"
#include "indexing.h"
#include "part.h"
#include "replacements.h"
#include "upsert.h"

typedef struct storer {
  struct task *task;
  struct target *target;
  struct shaper *shaper;
  table_part *part;
  struct group *group;
  struct keys *keys;
  struct invented_keys *invented_keys;

  struct inserter inserter;
  struct indexing indexing;
  struct replacements replacements;
  bool updates;
  struct upsert upsert;
  int64_t offered;      // Rows that SQLite took without an error.
  bool has_met_field;   // Not every record was like {}.
  bool spares_children; // Its table is a parent that is refreshed, and rows may replace others.
} storer;

// For a zeroed storer.
void storer_init(storer *s, target *to, shaper *rows, table_part *part, group *g);

// Reads the shaper's input to its end and stores it, once the group has begun.
void storer_run(storer *s);

#endif
