#include "xml_paths.h"

#include "../../base/codec.h"
#include "../../base/utf8.h"

#define MAX_DOTTED_BYTES 65536
#define FNV_BASIS 2166136261u
#define FNV_PRIME 16777619u

bool xml_paths_begin(xml_paths *paths) {
  xml_path top = {.name = XML_STRING(""), .parent = -1, .column = -1};
  buffer_push(&paths->items, top);
  return !paths->items.failed;
}

void xml_paths_free(xml_paths *paths) {
  buffer_free(&paths->items);
  arena_free(&paths->names);
}

static int *bucket_of(xml_paths *paths, int parent, xml_string name) {
  uint32_t hash = (FNV_BASIS ^ (uint32_t)parent) * FNV_PRIME;
  for (size_t i = 0; i < name.size; i++) hash = (hash ^ (uint8_t)name.bytes[i]) * FNV_PRIME;
  return paths->buckets + hash % XML_PATH_BUCKETS;
}

static bool add(xml_paths *paths, xml_path p, source *s) {
  const xml_path *parent = xml_path_at(paths, p.parent);
  p.depth = parent->depth + 1;
  p.full_size = parent->full_size + p.name.size + 1;
  if (xml_path_count(paths) == XML_MAX_PATHS)
    return fail_at(&s->failure, FAIL_LIMIT, s->line,
                   "the XML has more than %d distinct paths, too many for columns", XML_MAX_PATHS);
  if (p.full_size > MAX_DOTTED_BYTES)
    return fail_at(&s->failure, FAIL_LIMIT, s->line, "a column's name is longer than %d bytes",
                   MAX_DOTTED_BYTES);
  p.name.bytes = arena_copy(&paths->names, p.name.bytes, p.name.size);
  if (!paths->names.failed) buffer_push(&paths->items, p);
  return (!paths->names.failed && !paths->items.failed) || fail_memory(&s->failure);
}

int xml_path_search(xml_paths *paths, int parent, xml_path_kind kind, xml_string name, source *s) {
  int *bucket = bucket_of(paths, parent, name);
  int found = *bucket;
  while (found && !xml_path_is(xml_path_at(paths, found), parent, kind, name))
    found = xml_path_at(paths, found)->next_in_bucket;
  if (!found) {
    xml_path p = {
        .name = name, .kind = kind, .parent = parent, .next_in_bucket = *bucket, .column = -1};
    found = xml_path_count(paths);
    if (!add(paths, p, s)) return -1;
    *bucket = found;
  }
  xml_path_at(paths, paths->last)->follower = found;
  paths->last = found;
  return found;
}

// Reads _xHHHH_ or _xHHHHHHHH_. Returns its length, or 0.
static size_t read_escape(const char *p, const char *end, uint32_t *character) {
  for (int digits = 4; digits <= 8; digits += 4) {
    int size = digits + (int)strlen("_x_");
    if (end - p < size || p[0] != '_' || p[1] != 'x' || p[size - 1] != '_') continue;
    int64_t number = hex_number(p + 2, digits);
    if (number < 0 || number > LAST_CHARACTER) continue;
    *character = (uint32_t)number;
    return (size_t)size;
  }
  return 0;
}

// The character that starts with this surrogate. Moves past its other half, if that comes next.
static uint32_t complete_pair(uint32_t high, const char **p, const char *end) {
  uint32_t low = 0;
  size_t size = read_escape(*p, end, &low);
  if (high >= FIRST_LOW_SURROGATE || !unicode_is_surrogate(low) || low < FIRST_LOW_SURROGATE)
    return REPLACEMENT_CHARACTER;
  *p += size;
  return FIRST_SUPPLEMENTARY + ((high - FIRST_HIGH_SURROGATE) << 10) + (low - FIRST_LOW_SURROGATE);
}

void xml_append_unescaped(buffer *b, xml_string name) {
  char *out = buffer_reserve(b, name.size);
  if (!out) return;
  for (const char *p = name.bytes, *end = p + name.size; p < end;) {
    uint32_t character;
    size_t size = read_escape(p, end, &character);
    if (!size) {
      *out++ = *p++;
      continue;
    }
    p += size;
    if (unicode_is_surrogate(character)) character = complete_pair(character, &p, end);
    out = utf8_write(out, character);
  }
  buffer_commit(b, out);
}

void xml_append_dotted(buffer *out, const xml_paths *paths, int index) {
  const xml_path *p = xml_path_at(paths, index);
  if (p->parent != XML_TOP_PATH) {
    xml_append_dotted(out, paths, p->parent);
    buffer_append_text(out, ".");
  }
  if (p->kind == PATH_LABEL) buffer_append(out, p->name.bytes, p->name.size);
  else xml_append_unescaped(out, p->name);
}
