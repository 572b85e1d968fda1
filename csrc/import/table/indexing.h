// Keeps a table's indexes from slowing a large import down. Once the first rows show how many will
// come, indexes are left until the end if that pays, and those that remain get a larger
// cache if they outgrow the connection's.
#ifndef IMPEXP_IMPORT_TABLE_INDEXING_H
#define IMPEXP_IMPORT_TABLE_INDEXING_H

#include "late_indexes.h"

// Zero it, and set up `late`.
typedef struct indexing {
  late_indexes late;
  int64_t planned_at; // The number of records when it was last judged whether to set any aside.
  bool watches_cache;
  int64_t records, misses; // At the last look at the cache.
  // Rows had then better go one by one: for a statement of many, SQLite first copies each page that
  // it changes to a journal, and that is a page for every row and index.
  bool is_scattered;
  // Puts the cache size back, or NULL if it was not raised.
  const char *cache_pragma;
} indexing;

// Call it between batches, with the number of the input's records so far.
void indexing_adapt(indexing *x, inserter *in, int64_t records);

// Call it after the last batch, also if the task has failed.
void indexing_end(indexing *x);

#endif
