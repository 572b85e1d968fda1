// Whether SQLite is using a file. POSIX makes that hard to ask: a process does not see its own
// locks, and closing any descriptor of a file releases all of them.
#define _GNU_SOURCE // For F_OFD_GETLK.
#define _FILE_OFFSET_BITS 64
#include "files.h"

#ifndef _WIN32
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

// The bytes that SQLite locks, and the parts of its header that matter here.
#define FIRST_LOCK_BYTE 0x40000000
#define LOCK_BYTES 512
#define MAGIC "SQLite format 3"
#define VERSION_OFFSET 18
#define WAL_VERSION 2
#define SMALLEST_PAGE 512

#define UNLISTED_DESCRIPTORS 4096 // How many to try where the system does not list them.

static bool refers_to(int fd, const file_info *file) {
  struct stat s;
  return !fstat(fd, &s) && (uint64_t)s.st_dev == file->device && s.st_ino == file->inode;
}

static bool is_read_write(int fd) { return fd >= 0 && (fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDWR; }

// Visits what may be this process's descriptors, until `visit` returns false.
static void each_descriptor(bool (*visit)(void *context, int fd), void *context) {
  DIR *listing = opendir("/dev/fd");
  if (!listing) {
    for (int fd = 0; fd < UNLISTED_DESCRIPTORS; fd++)
      if (!visit(context, fd)) break;
    return;
  }
  for (const struct dirent *entry; (entry = readdir(listing));)
    if (is_digit(*entry->d_name) && !visit(context, atoi(entry->d_name))) break;
  closedir(listing);
}

typedef struct search {
  const file_info *file;
  int found;
} search;

static bool look_for_file(void *context, int fd) {
  search *s = context;
  if (refers_to(fd, s->file)) s->found = fd;
  return !is_read_write(s->found);
}

// A descriptor that this process already has for the file, or -1. It must not be closed. One that
// can write is preferred, since that is how a connection opens its database.
static int borrow_descriptor(const file_info *file) {
  search s = {file, -1};
  each_descriptor(look_for_file, &s);
  return s.found;
}

static bool note_inode(void *context, int fd) {
  struct stat s;
  if (fstat(fd, &s) || !S_ISREG(s.st_mode)) return true;
  uint64_t inode = s.st_ino;
  buffer_push((buffer *)context, inode);
  return true;
}

static bool was_open(const file_info *file, buffer *inodes) {
  if (!inodes->size) {
    uint64_t none = 0; // So that a process without open files is listed only once too.
    buffer_push(inodes, none);
    each_descriptor(note_inode, inodes);
  }
  for (size_t i = 0; i < buffer_count(inodes, uint64_t); i++)
    if (buffer_items(inodes, uint64_t)[i] == file->inode) return true;
  return inodes->failed;
}

// False if the system cannot answer. A lock on the whole file is some other program's.
static bool find_lock(int fd, int command, bool *is_locked) {
  struct flock lock = {
      .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = FIRST_LOCK_BYTE, .l_len = LOCK_BYTES};
  if (fcntl(fd, command, &lock)) return false;
  *is_locked = lock.l_type != F_UNLCK && lock.l_start >= FIRST_LOCK_BYTE;
  return true;
}

static bool is_used_through(int fd) {
  char header[VERSION_OFFSET + 1];
  bool is_database = pread(fd, header, sizeof header, 0) == (ssize_t)sizeof header &&
                     !memcmp(header, MAGIC, sizeof MAGIC);
  // A connection has no lock before its first read, but would then share the new file's WAL.
  // A descriptor that only reads, such as a download's, can harm nothing.
  if (is_database && header[VERSION_OFFSET] == WAL_VERSION && is_read_write(fd)) return true;
  bool is_locked = false;
#ifdef F_OFD_GETLK // Unlike F_GETLK, this sees the process's own locks.
  if (find_lock(fd, F_OFD_GETLK, &is_locked)) return is_locked;
#endif
  find_lock(fd, F_GETLK, &is_locked);
  return is_locked || is_database;
}

bool file_is_used_here(const file_info *file, buffer *open_inodes) {
  // SQLite writes whole pages, so a file of such a size gets a fresh look. It also opens a database
  // that has stray bytes at its end, so the size alone clears no file.
  bool has_whole_pages = file->size % SMALLEST_PAGE == 0;
  if (!has_whole_pages && !was_open(file, open_inodes)) return false;
  int fd = borrow_descriptor(file);
  return fd >= 0 && is_used_through(fd);
}

bool file_find_use(const char *path, const file_info *file, bool *is_used) {
  *is_used = false;
  int fd = borrow_descriptor(file);
  if (fd >= 0) {
    *is_used = is_used_through(fd);
    return true;
  }
  fd = file_open(path, FILE_READ);
  if (fd < 0) return errno == EACCES || errno == ENOENT;
  find_lock(fd, F_GETLK, is_used);
  return file_close(fd);
}

#endif
