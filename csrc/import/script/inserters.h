// Keeps the inserters of the last few kinds of plain INSERT.
#ifndef IMPEXP_IMPORT_SCRIPT_INSERTERS_H
#define IMPEXP_IMPORT_SCRIPT_INSERTERS_H

#include "../keys/keys.h"

#define CACHED_INSERTERS 16

typedef struct cached_inserter {
  inserter inserter;
  arena names; // Owns the inserter's texts.
} cached_inserter;

typedef struct inserter_cache {
  cached_inserter slots[CACHED_INSERTERS];
  size_t added; // How many ever were. A new one replaces the oldest.
} inserter_cache;

// The inserter for the record of a plain INSERT. It stays valid until the next call. Never NULL;
// without memory the task fails.
inserter *inserters_find(inserter_cache *cache, task *t, const value *record);

// Has each look at its table afresh.
void inserters_forget_facts(inserter_cache *cache);

void inserters_close(inserter_cache *cache);

#endif
