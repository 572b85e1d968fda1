#include "buffer.h"

#include <assert.h>
#include <stdlib.h>

#define MIN_CAPACITY 192         // With the slack, 256 bytes.
#define MAX_EXTRA (SIZE_MAX / 4) // Keeps the sums below from overflowing.

char *buffer_grow(buffer *b, size_t extra) {
  assert(b->size <= b->capacity);
  char *data = NULL;
  size_t capacity = b->size + extra + 1; // One more for buffer_text's terminator.
  if (capacity < b->capacity * 2) capacity = b->capacity * 2;
  if (capacity < MIN_CAPACITY) capacity = MIN_CAPACITY;
  if (!b->failed && extra < MAX_EXTRA) data = realloc(b->data, capacity + BUFFER_SLACK);
  if (!data) {
    b->failed = true;
    return NULL;
  }
  b->data = data;
  b->capacity = capacity;
  return data + b->size;
}

void buffer_append(buffer *b, const void *bytes, size_t size) {
  char *out = size ? buffer_reserve(b, size) : NULL;
  if (out) buffer_commit(b, put_bytes(out, bytes, size));
}

void buffer_append_text(buffer *b, const char *text) { buffer_append(b, text, strlen(text)); }

void buffer_repeat(buffer *b, char c, size_t count) {
  char *out = buffer_reserve(b, count);
  if (!out) return;
  memset(out, c, count);
  buffer_commit(b, out + count);
}

const char *buffer_text(buffer *b) {
  char *end = buffer_reserve(b, 0);
  if (!end || b->failed) return "";
  *end = 0;
  return b->data;
}

void buffer_free(buffer *b) {
  free(b->data);
  *b = (buffer){0};
}
