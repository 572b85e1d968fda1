// The bytes of a file or of memory, read in order. Only opening uses the task, so a helper thread
// may do the reading. A zeroed struct is closed.
#ifndef IMPEXP_IO_BYTE_INPUT_H
#define IMPEXP_IO_BYTE_INPUT_H

#include "../base/task.h"

// Gives the bytes of a compressed input. gunzip.h has one.
typedef struct unpacker {
  // Copies up to `wanted` bytes from `position`. The count, 0 at the end, or -1 on failure.
  int64_t (*read)(void *state, int64_t position, char *out, size_t wanted, failure *f);
  // Of all the unpacked bytes. Before their end is reached, it may be an estimate.
  int64_t (*size)(const void *state);
  // Unpacks what has not been yet. False if any of the input was damaged.
  bool (*check_rest)(void *state, task *t);
  void (*close)(void *state);
} unpacker;

typedef struct byte_input {
  int64_t size;     // When it was opened. A pipe has none, and a file may grow.
  int64_t position; // Of the next byte.
  bool has_ended;   // A read has found no more.

  bool is_file;
  int fd;
  const char *path;
  const char *memory;
  const struct unpacker *unpacker; // If set, the size and position are of the unpacked bytes.
  void *unpacking;                 // Its state.
} byte_input;

// Refuses a database that this process has open, whose locks would go when the file is closed.
bool byte_input_open(byte_input *in, task *t, const char *path);

// The bytes must outlive the input.
void byte_input_open_memory(byte_input *in, const char *bytes, size_t size);

// Call it before committing what was read: gzip's checksum comes last. False on failure.
bool byte_input_check_rest(const byte_input *in, task *t);

// Appends `wanted` bytes to `into`, or fewer if the input ends. False on failure.
bool byte_input_read(byte_input *in, buffer *into, size_t wanted, failure *f);

// Goes back to a position that has been reached before.
bool byte_input_seek(byte_input *in, int64_t position, failure *f);

void byte_input_close(byte_input *in);

#endif
