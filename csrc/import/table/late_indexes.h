// Fills a table's indexes after its rows, which is several times faster than row by row.
//
// An index is never dropped, so it keeps its place in the schema, its root page and its statistics.
// Inside the import's transaction its definition says WHERE 0 for a while, which no row meets and
// no query can use. Then the definition is put back, and REINDEX fills it.
//
// Only the rows one by one can tell which line an index refuses. So if an attempt fails while such
// an index is set aside, the import starts over with all indexes in place.
#ifndef IMPEXP_IMPORT_TABLE_LATE_INDEXES_H
#define IMPEXP_IMPORT_TABLE_LATE_INDEXES_H

#include "group.h"
#include "target.h"

// Zero it and set the first two.
typedef struct late_indexes {
  const struct target *target;
  struct group *group;
  buffer aside;    // The indexes that are set aside.
  bool may_refuse; // One of them could have refused a row.
} late_indexes;

// Sets aside those for which that changes no outcome. The input must be one that can be read again.
void late_indexes_begin(late_indexes *x, inserter *in);

// How many of the table's indexes still take each row as it comes.
int64_t late_indexes_count_others(const late_indexes *x);

// Fills them. If the task has failed, they are left to the rollback.
void late_indexes_end(late_indexes *x);

#endif
