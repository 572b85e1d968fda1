// REPLACE deletes the old row, and with it the values that the input lacks and, through ON DELETE,
// rows of other tables. This finds the first row for which either happens, for a warning.
#ifndef IMPEXP_IMPORT_TABLE_REPLACEMENTS_H
#define IMPEXP_IMPORT_TABLE_REPLACEMENTS_H

#include "group.h"
#include "shaper.h"

typedef struct replacements {
  const struct shaper *shaper;
  bool watches_columns, watches_children; // Until each has been warned of.
  const char *absent_column;              // One that no row has, or NULL.
  const char *children;                   // The tables with an action, for the message.
  int64_t total_changes;                  // Of the connection, before the current row.
} replacements;

// `replaces` tells whether the INSERT says OR REPLACE. The table's definition may as well.
void replacements_begin(replacements *r, const shaper *s, bool replaces, group *g);

// Whether it would matter if the row, which is about to be stored, replaced another.
bool replacements_matter(replacements *r, const value *row);

// Call it once that row has been stored despite a conflict.
void replacements_note(replacements *r, const value *row, int64_t line);

#endif
