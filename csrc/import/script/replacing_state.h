// What the option dropExisting remembers while a script runs.
#ifndef IMPEXP_IMPORT_SCRIPT_REPLACING_STATE_H
#define IMPEXP_IMPORT_SCRIPT_REPLACING_STATE_H

#include "../keys/ledger.h"

typedef enum note_kind {
  NOTE_DEFINED,         // The script has defined this table, view or index.
  NOTE_DEFINED_TRIGGER, // Triggers have names of their own.
  NOTE_DROPPED_OWNER,   // A virtual table went, because the script defines a shadow table of it.
  NOTE_DROPPED_PARENT,  // A table went that others refer to.
  NOTE_LOST,            // An index or a trigger went with its table.
  NOTE_DISPLACED,       // An object went because the script needs its name.
} note_kind;

typedef struct note {
  note_kind kind;
  const char *schema, *name;
  const char *type, *table; // For NOTE_LOST and NOTE_DISPLACED.
  bool had_keys_on;         // For NOTE_DROPPED_PARENT: by the script's own setting.
  int64_t line;
} note;

#define BOOKKEEPING_TABLES 3 // As bookkeeping.c lists them.

typedef struct replacing {
  buffer notes; // In the order of the script, so that its ROLLBACK cuts them short.
  ledger orphans;
  bool knows_old_orphans;
  // The rowid from which each table's rows are the script's. 0 until it has inserted one.
  int64_t first_own_row[BOOKKEEPING_TABLES];
} replacing;

#endif
