#include "row_identity.h"

#include <assert.h>
#include <stdlib.h>

// Enough to tell most rows with one key apart, should two scans meet them in different orders.
#define HASHED_DATA_BYTES 256

// Any well-mixed bits would do. These are the fractions of the golden ratio and of pi.
#define HASH_MULTIPLIER 0x9e3779b97f4a7c15
#define HASH_SEED 0x243f6a8885a308d3

#define FIRST_CAPACITY 15

typedef struct seen_row {
  uint64_t hash;
  uint64_t times; // 0 in a free slot.
} seen_row;

// A folded multiplication: the two halves of a wide product, combined.
static uint64_t mix(uint64_t hash, uint64_t n) {
  uint64_t low;
  uint64_t high = multiply_wide(hash ^ n, HASH_MULTIPLIER, &low);
  return (low ^ high) + n;
}

static uint64_t hash_value(uint64_t hash, const value *v, uint32_t limit) {
  hash = mix(hash, (uint64_t)v->size << 8 | v->type);
  if (!value_has_bytes(v)) return mix(hash, (uint64_t)v->integer);
  for (uint32_t i = 0; i < v->size && i < limit; i++) hash = mix(hash, (uint8_t)v->bytes[i]);
  return hash;
}

// The slot with this hash, or else a free one, by linear probing.
static seen_row *find_slot(const row_identities *seen, uint64_t hash) {
  assert(seen->count < seen->capacity);
  size_t i = (size_t)hash % seen->capacity;
  while (seen->slots[i].times && seen->slots[i].hash != hash) i = (i + 1) % seen->capacity;
  return seen->slots + i;
}

static bool grow(row_identities *seen) {
  row_identities grown = {NULL, seen->capacity * 2 + FIRST_CAPACITY, seen->count};
  grown.slots = calloc(grown.capacity, sizeof *grown.slots);
  if (!grown.slots) return false;
  for (size_t i = 0; i < seen->capacity; i++)
    if (seen->slots[i].times) *find_slot(&grown, seen->slots[i].hash) = seen->slots[i];
  free(seen->slots);
  *seen = grown;
  return true;
}

bool row_identify(row_identities *seen, const value *key, const value *data, int64_t *id) {
  if (seen->count * 2 >= seen->capacity && !grow(seen)) return false;
  uint64_t hash = hash_value(HASH_SEED, key, UINT32_MAX);
  hash = hash_value(hash, data, HASHED_DATA_BYTES);
  seen_row *slot = find_slot(seen, hash);
  if (!slot->times) seen->count++;
  slot->hash = hash;
  *id = (int64_t)mix(hash, slot->times);
  slot->times++;
  return true;
}

void row_identities_free(row_identities *seen) {
  free(seen->slots);
  *seen = (row_identities){0};
}
