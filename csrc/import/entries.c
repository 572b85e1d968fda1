#include "entries.h"

#ifndef SOURCE_CHUNK_BYTES // The fuzzers make it small, to put entries across a chunk's edge.
#define SOURCE_CHUNK_BYTES (256 * 1024)
#endif

#define SIZE_BYTES 4
#define HEAD_BYTES (1 + SIZE_BYTES)
#define MAX_BODY_BYTES 1000000000 // The longest row that SQLite stores by default.

static bool refuse_cut_off(entry_file *file) {
  return fail(&file->failure, FAIL_TRUNCATED, "the temporary file of records is cut off");
}

// Makes sure that `size` unused bytes are in memory.
static bool load(entry_file *file, size_t size) {
  size_t unused = file->bytes.size - file->used;
  if (unused >= size) return true;
  size_t wanted = size - unused;
  // A damaged size must not cost more memory than the file is long.
  if ((int64_t)wanted > file->input.size - file->input.position) return refuse_cut_off(file);
  if (wanted < SOURCE_CHUNK_BYTES) wanted = SOURCE_CHUNK_BYTES;
  if (unused) memmove(file->bytes.data, file->bytes.data + file->used, unused);
  file->bytes.size = unused;
  file->used = 0;
  if (!byte_input_read(&file->input, &file->bytes, wanted, &file->failure)) return false;
  return file->bytes.size >= size || refuse_cut_off(file);
}

static bool take(entry_file *file, size_t size, entry *e) {
  if (!load(file, size)) return false;
  const char *start = file->bytes.data + file->used;
  *e = (entry){.p = start, .end = start + size};
  file->used += size;
  return true;
}

bool entry_file_next(entry_file *file, entry *e) {
  entry head;
  if (!take(file, HEAD_BYTES, &head)) return false;
  uint8_t kind = (uint8_t)entry_fixed(&head, 1);
  uint64_t size = entry_fixed(&head, SIZE_BYTES);
  if (size > MAX_BODY_BYTES)
    return fail(&file->failure, FAIL_LIMIT, "a record is longer than %d bytes", MAX_BODY_BYTES);
  if (!take(file, (size_t)size, e)) return false;
  e->kind = kind;
  return true;
}

bool entry_file_rewind(entry_file *file) {
  file->bytes.size = 0;
  file->used = 0;
  return byte_input_seek(&file->input, 0, &file->failure);
}

void entry_file_close(entry_file *file) {
  byte_input_close(&file->input);
  buffer_free(&file->bytes);
}
