#include "byte_input.h"

#include <assert.h>
#include <errno.h>

#include "output.h"

bool byte_input_open(byte_input *in, task *t, const char *path) {
  file_info info;
  in->path = arena_text(&t->memory, path);
  if (is_database_file(t, path))
    return fail(&t->failure, FAIL_WRONG_FORMAT,
                "%s is part of the open SQLite database, not a text file", path);
  if (!task_ok(t)) return false;
  if (!file_stat(path, &info)) return fail_file(&t->failure, errno, "read", path);
  if (info.is_directory) return fail_file(&t->failure, EISDIR, "read", path);
  if (info.is_regular && file_is_used_here(&info, &t->open_inodes))
    return fail(&t->failure, FAIL_WRONG_FORMAT, "%s is an open SQLite database, not a text file",
                path);
  in->fd = file_open(path, FILE_READ);
  if (in->fd < 0) return fail_file(&t->failure, errno, "read", path);
  in->is_file = true;
  in->size = info.size;
  return true;
}

void byte_input_open_memory(byte_input *in, const char *bytes, size_t size) {
  *in = (byte_input){.memory = bytes, .size = (int64_t)size};
}

bool byte_input_check_rest(const byte_input *in, task *t) {
  if (!in->unpacker || !task_ok(t)) return task_ok(t);
  if (!in->unpacker->check_rest(in->unpacking, t)) return false;
  shared_store(&t->total_bytes, in->unpacker->size(in->unpacking));
  shared_store(&t->bytes, in->unpacker->size(in->unpacking));
  return true;
}

// The count, 0 at the end, or -1 on failure.
static int64_t read_some(const byte_input *in, char *out, size_t wanted, failure *f) {
  if (in->unpacker) return in->unpacker->read(in->unpacking, in->position, out, wanted, f);
  if (in->is_file) {
    int64_t count = file_read(in->fd, out, wanted);
    if (count < 0) fail_file(f, errno, "read", in->path);
    return count;
  }
  size_t left = (size_t)(in->size - in->position);
  size_t count = left < wanted ? left : wanted;
  if (count) memcpy(out, in->memory + in->position, count);
  return (int64_t)count;
}

bool byte_input_read(byte_input *in, buffer *into, size_t wanted, failure *f) {
  if (!buffer_reserve(into, wanted)) return fail_memory(f);
  while (wanted && !in->has_ended) {
    int64_t count = read_some(in, into->data + into->size, wanted, f);
    if (count < 0) return false;
    in->has_ended = count == 0;
    in->position += count;
    into->size += (size_t)count;
    wanted -= (size_t)count;
  }
  if (in->unpacker) in->size = in->unpacker->size(in->unpacking);
  return true;
}

bool byte_input_seek(byte_input *in, int64_t position, failure *f) {
  assert(position >= 0 && (in->is_file || in->unpacker || position <= in->size));
  if (in->is_file && !file_seek(in->fd, position))
    return fail_file(f, errno, "read again", in->path);
  in->position = position;
  in->has_ended = false;
  return true;
}

void byte_input_close(byte_input *in) {
  if (in->unpacker) in->unpacker->close(in->unpacking);
  if (in->is_file) file_close(in->fd);
  *in = (byte_input){0};
}
