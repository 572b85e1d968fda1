// The bytes of a file or of memory, read in order. Only opening uses the task, so a helper thread
// may do the reading. A zeroed struct is closed.
#ifndef IMPEXP_IO_BYTE_INPUT_H
#define IMPEXP_IO_BYTE_INPUT_H

#include "../base/task.h"

typedef struct byte_input {
  int64_t size;     // When it was opened. A pipe has none, and a file may grow.
  int64_t position; // Of the next byte.
  bool has_ended;   // A read has found no more.

  bool is_file;
  int fd;
  const char *path;
  const char *memory;
} byte_input;

// Refuses a database that this process has open, whose locks would go when the file is closed.
bool byte_input_open(byte_input *in, task *t, const char *path);

// The bytes must outlive the input.
void byte_input_open_memory(byte_input *in, const char *bytes, size_t size);

// Appends `wanted` bytes to `into`, or fewer if the input ends. False on failure.
bool byte_input_read(byte_input *in, buffer *into, size_t wanted, failure *f);

// Goes back to a position that has been reached before.
bool byte_input_seek(byte_input *in, int64_t position, failure *f);

void byte_input_close(byte_input *in);

#endif
