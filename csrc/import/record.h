// How records lie in a batch, and how a producer adds one.
//
// A record is a header and then its values. The header's `integer` is the record's line, from 1,
// its `size` the number of values, and its `flags` the producer's to define.
#ifndef IMPEXP_IMPORT_RECORD_H
#define IMPEXP_IMPORT_RECORD_H

#include <assert.h>

#include "../base/batch.h"
#include "../base/failure.h"

ALWAYS_INLINE value *record_next(const value *header) { return (value *)header + 1 + header->size; }

#define FOR_EACH_RECORD(record, b)                                                                 \
  for (value *record = batch_values(b); record < batch_values(b) + batch_count(b);                 \
       record = record_next(record))

// Adds one whole record. False at the end of the input and on failure, and then nothing is added.
// It may run on the helper thread, so it calls neither SQLite nor the task.
typedef bool (*record_producer)(void *context, batch *into);

// Where a record starts. It stays valid while the batch grows, which a pointer would not.
typedef struct record_mark {
  size_t header; // An index. The record's values follow it.
  size_t bytes;
} record_mark;

ALWAYS_INLINE record_mark record_mark_end(const batch *b) {
  return (record_mark){batch_count(b), b->bytes.size};
}

// Holds the place of a header, for record_finish to fill. False without memory.
ALWAYS_INLINE bool record_begin(batch *into) { return batch_add(into, value_integer(0)); }

ALWAYS_INLINE void record_discard(batch *b, record_mark start) {
  b->values.size = start.header * sizeof(value);
  b->bytes.size = start.bytes;
}

// Makes a record of all values since `start`. Discards them instead, and returns false, if the
// header has no line or if `f` is set. A batch that ran out of memory sets it.
ALWAYS_INLINE bool record_finish(batch *b, record_mark start, value header, failure *f) {
  if (batch_failed(b)) {
    failure_clear(f); // The producer may have taken it for bad input.
    fail_memory(f);
  }
  if (f->code || !header.integer) {
    record_discard(b, start);
    return false;
  }
  assert(batch_count(b) > start.header);
  header.size = (uint32_t)(batch_count(b) - start.header - 1);
  batch_values(b)[start.header] = header;
  return true;
}

#endif
