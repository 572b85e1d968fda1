// Splits a file of records into its entries, and an entry into numbers and strings.
// records/records_reader.h and script/translated.h have the layouts.
#ifndef IMPEXP_IMPORT_ENTRIES_H
#define IMPEXP_IMPORT_ENTRIES_H

#include "../base/value.h"
#include "../io/byte_input.h"

#define LEB128_BITS 7
#define LEB128_MORE 0x80
#define LEB128_MAX_BYTES 8 // Enough for any safe integer of JavaScript.

// Zero it and open `input`.
typedef struct entry_file {
  byte_input input;
  struct failure failure;
  buffer bytes;
  size_t used; // Of `bytes`, by the entries so far.
} entry_file;

// The unread part of an entry's body. BUFFER_SLACK follows it.
typedef struct entry {
  uint8_t kind;
  const char *p, *end;
  bool is_damaged; // Stays set once a read went past the end. Reads then give 0 or no bytes.
} entry;

// The next entry, valid until the next call. False with the file's failure set.
bool entry_file_next(entry_file *file, entry *e);
bool entry_file_rewind(entry_file *file);
void entry_file_close(entry_file *file);

// Whether that many bytes are left. If not, the entry is damaged and has none left.
ALWAYS_INLINE bool entry_has(entry *e, uint64_t size) {
  if (size <= (uint64_t)(e->end - e->p)) return true;
  e->is_damaged = true;
  e->p = e->end;
  return false;
}

// An unsigned number of up to eight bytes.
ALWAYS_INLINE uint64_t entry_fixed(entry *e, size_t size) {
  if (!entry_has(e, size)) return 0;
  uint64_t n = 0;
  for (size_t i = 0; i < size; i++) n |= (uint64_t)(uint8_t)e->p[i] << (8 * i);
  e->p += size;
  return n;
}

ALWAYS_INLINE uint64_t entry_number(entry *e) {
  uint64_t n = 0;
  for (int i = 0; i < LEB128_MAX_BYTES; i++) {
    uint64_t byte = entry_fixed(e, 1);
    n |= (byte & (LEB128_MORE - 1)) << (LEB128_BITS * i);
    if (!(byte & LEB128_MORE)) return n;
  }
  e->is_damaged = true;
  return 0;
}

// Text that points into the entry.
ALWAYS_INLINE value entry_string(entry *e) {
  uint64_t size = entry_number(e);
  if (!entry_has(e, size)) size = 0;
  value text = {.type = VALUE_TEXT, .size = (uint32_t)size, .bytes = e->p};
  e->p += size;
  return text;
}

#endif
