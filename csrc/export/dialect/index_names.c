#include "index_names.h"

#include "../../base/utf8.h"
#include "../../sql/column_names.h"
#include "dialect.h"

#define SUFFIX_SIZE (sizeof "_0123abcd" - 1)

// FNV-1a, of 32 bits.
static uint32_t hash_of(const char *name) {
  const uint32_t offset_basis = 2166136261u;
  const uint32_t prime = 16777619u;
  uint32_t hash = offset_basis;
  for (; *name; name++) hash = (hash ^ (uint8_t)*name) * prime;
  return hash;
}

// The bytes of the name's longest start that leaves `spare` of the server's limit free.
static size_t fitting_size(const dialect *d, const char *name, size_t spare) {
  size_t room = (size_t)d->max_name - spare;
  if (d->counts_name_bytes) return utf8_truncate(name, strlen(name), room);
  size_t size = 0;
  for (; name[size] && room; room--) do
      size++;
    while (utf8_is_continuation((uint8_t)name[size]));
  return size;
}

// In PostgreSQL all tables and indexes share their names. Those that this export leaves out count
// too, as another may bring them.
static bool is_taken(const transfer *x, const char *name) {
  size_t size = strlen(name);
  FOR_EACH_OBJECT (o, &x->catalog)
    if (names_resemble(o->name, name, size)) return true;
  FOR_EACH_TABLE (t, x)
    for (const key *k = t->keys; k && k->name; k = k->next)
      if (names_resemble(k->name, name, size)) return true;
  return false;
}

static void shorten(transfer *x, key *k) {
  size_t size = strlen(k->name);
  if (!utf8_is_valid(k->name, size) || fitting_size(x->dialect, k->name, 0) == size) return;
  const char *start =
      arena_copy(&x->task->memory, k->name, fitting_size(x->dialect, k->name, SUFFIX_SIZE));
  uint32_t hash = hash_of(k->name);
  const char *name;
  do name = transfer_format(x, "%s_%08x", start, hash++);
  while (task_ok(x->task) && is_taken(x, name));
  task_warn(x->task, "KEY_CHANGED", 0, "the index %s is named %s, as its name is too long for %s",
            k->name, name, x->dialect->title);
  k->name = name;
}

void index_names_shorten(transfer *x) {
  FOR_EACH_TABLE (t, x)
    for (key *k = t->keys; k && k->name && task_continue(x->task); k = k->next) shorten(x, k);
}
