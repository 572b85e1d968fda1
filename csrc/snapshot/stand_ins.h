// A restore reads its input on a connection that lacks the application's collations and functions.
// These stand in for them, so that SQLite compiles statements that name them.
#ifndef IMPEXP_SNAPSHOT_STAND_INS_H
#define IMPEXP_SNAPSHOT_STAND_INS_H

#include "../base/task.h"

// Zero it and set `source`. It must outlive that connection.
typedef struct stand_ins {
  task *source;
  int count;
  bool has_collations, has_functions;
  bool is_copying; // A function then fails, because its result would be stored.
  buffer collations;
} stand_ins;

// If the source's failure names a missing collation or function, supplies it, clears the failure
// and returns true.
bool stand_ins_supply(stand_ins *s);

// Runs VACUUM INTO so that every index keeps its order and every value stays, or fails the source
// and names what is missing.
bool stand_ins_vacuum_into(stand_ins *s, const char *path);

void stand_ins_free(stand_ins *s);

#endif
