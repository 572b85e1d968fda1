// A file that is replaced only once its new content is whole. A zeroed struct is closed.
#ifndef IMPEXP_IO_OUTPUT_H
#define IMPEXP_IO_OUTPUT_H

#include "../base/task.h"
#include "files.h"

typedef struct output {
  bool is_open, replaces;
  int fd;
  int error_number;      // Of the first write that failed.
  const char *path;      // As the user gave it.
  const char *target;    // With links followed.
  const char *temporary; // NULL when writing straight to a pipe or device.
  file_info old;
} output;

// With `append`, the new content starts as a copy of the old. The paths live in the task's arena.
// This and output_commit fail with BUSY if the file belongs to a database that is in use.
bool output_open(output *o, task *t, const char *path, bool append);

// Safe on a helper thread. output_check reports a failure.
void output_write(output *o, const void *bytes, size_t size);
bool output_check(const output *o, task *t);

// Syncs the content and puts it in place.
bool output_commit(output *o, task *t);

// Closes, and removes whatever was not committed. Needs no SQLite.
void output_discard(output *o);

// Whether `path` is one of the connection's databases or their journals. Such a file must not be
// replaced, nor even opened: closing it would release SQLite's locks.
bool is_database_file(task *t, const char *path);

// The same, or a database on which another connection of this process holds a lock.
bool is_unsafe_to_read(task *t, const char *path);

#endif
