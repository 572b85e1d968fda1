#include "inserters.h"

#include <assert.h>

#include "../../sql/statement.h"
#include "record.h"

static void release(cached_inserter *cached) {
  inserter_close(&cached->inserter);
  arena_free(&cached->names);
}

static size_t size_of_head(const value *text) {
  return text->column ? text->column : text->size - 1;
}

// Not OR IGNORE, which would also pass over a row that breaks NOT NULL or a CHECK.
static const char *tail_of(const value *record) {
  return record->flags & RECORD_KEEPS_OLDER ? " ON CONFLICT DO NOTHING" : NULL;
}

static bool fits(const inserter *candidate, const value *record) {
  if (candidate->columns != record->column || !candidate->tail != !tail_of(record)) return false;
  const value *text = record_text(record);
  size_t head_size = size_of_head(text);
  return !strncmp(candidate->head, text->bytes, head_size) && !candidate->head[head_size];
}

inserter *inserters_find(inserter_cache *cache, task *t, const value *record) {
  assert(record->flags & RECORD_INSERT);
  assert(record->column > 0); // So an unused slot never fits.
  for (size_t i = 0; i < CACHED_INSERTERS; i++)
    if (fits(&cache->slots[i].inserter, record)) return &cache->slots[i].inserter;

  cached_inserter *slot = &cache->slots[cache->added % CACHED_INSERTERS];
  cache->added++;
  release(slot);
  const value *text = record_text(record);
  statement parsed = statement_classify(text->bytes);
  slot->inserter = (inserter){
      .task = t,
      .head = arena_copy(&slot->names, text->bytes, size_of_head(text)),
      .tail = tail_of(record),
      .schema = parsed.schema.kind == TOKEN_END ? NULL : token_text(&slot->names, parsed.schema),
      .table = token_text(&slot->names, parsed.table),
      .columns = record->column};
  if (slot->names.failed) fail_memory(&t->failure);
  return &slot->inserter;
}

void inserters_forget_facts(inserter_cache *cache) {
  for (size_t i = 0; i < CACHED_INSERTERS; i++) cache->slots[i].inserter.facts = (table_facts){0};
}

void inserters_close(inserter_cache *cache) {
  for (size_t i = 0; i < CACHED_INSERTERS; i++) release(&cache->slots[i]);
}
