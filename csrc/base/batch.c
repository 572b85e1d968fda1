#include "batch.h"

// Copies where realloc would do, because the values must be pointed from the old bytes to the new.
char *batch_grow(batch *b, size_t extra) {
  buffer old = b->bytes;
  buffer grown = {.failed = old.failed};
  size_t needed = old.size + extra;
  if (needed < old.capacity * 2) needed = old.capacity * 2;
  if (!buffer_reserve(&grown, needed)) {
    b->bytes.failed = true;
    return NULL;
  }
  buffer_append(&grown, old.data, old.size);
  value *values = batch_values(b);
  for (size_t i = 0; i < batch_count(b); i++)
    if (value_has_bytes(&values[i])) values[i].bytes = grown.data + (values[i].bytes - old.data);
  buffer_free(&old);
  b->bytes = grown;
  return grown.data + grown.size;
}

void batch_clear(batch *b) {
  b->values.size = 0;
  b->bytes.size = 0;
}

void batch_free(batch *b) {
  buffer_free(&b->values);
  buffer_free(&b->bytes);
}
