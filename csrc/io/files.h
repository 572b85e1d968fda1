// The file system calls that differ between platforms. Paths are UTF-8 and files are binary. A
// function that fails returns -1 or false and sets errno.
#ifndef IMPEXP_IO_FILES_H
#define IMPEXP_IO_FILES_H

#include "../base/buffer.h"

typedef struct file_info {
  bool is_regular, is_directory;
  int64_t size;
  uint64_t device, inode;
  unsigned mode, owner, group;
} file_info;

typedef enum file_mode {
  FILE_READ,
  FILE_APPEND,         // To something that exists.
  FILE_CREATE,         // Fails if the path exists.
  FILE_CREATE_PRIVATE, // The same, for the owner alone.
} file_mode;

int file_open(const char *path, file_mode mode);
bool file_close(int fd);

// Returns the number of bytes read, 0 at the end.
int64_t file_read(int fd, void *bytes, size_t size);
bool file_write(int fd, const void *bytes, size_t size);
bool file_seek(int fd, int64_t position);
bool file_sync(int fd);

// Follows links, and leaves SQLite's locks on the file alone.
bool file_stat(const char *path, file_info *info);
bool file_is_writable(const char *path);

// Whether a SQLite connection in any process has a regular file open in WAL mode, or holds a lock
// on it. Leaves those locks alone. Where that cannot be told, any open database counts.
bool file_find_use(const char *path, const file_info *file, bool *is_used);

// Whether closing a descriptor of the file could release SQLite's locks in this process. To list
// the descriptors is slow, so `open_inodes`, at first empty, keeps a list for the calls of one job.
bool file_is_used_here(const file_info *file, buffer *open_inodes);

// Gives an open file the permissions, and if allowed the owner, of another.
void file_inherit(int fd, const file_info *from);

// Puts the path that links lead to, which need not exist, into `resolved`. Sets `is_descriptor` if
// they lead through an open descriptor, as /dev/stdout does.
bool file_resolve(const char *path, buffer *resolved, bool *is_descriptor);

// Renames over an existing file, atomically and durably.
bool file_replace(const char *from, const char *to);
bool file_remove(const char *path);
bool file_make_folder(const char *path);

// The length of the folder part of a path, with its separator.
size_t file_folder_length(const char *path);

#endif
