#define _FILE_OFFSET_BITS 64
#include "files.h"

#ifndef _WIN32
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_LINKS 40
#define MAX_PATH_BYTES 4096
#define MAX_TRANSFER (1 << 30)

int file_open(const char *path, file_mode mode) {
  int flags =
      mode == FILE_READ ? O_RDONLY : O_WRONLY | (mode == FILE_APPEND ? O_APPEND : O_CREAT | O_EXCL);
  int fd;
  do fd = open(path, flags | O_CLOEXEC, mode == FILE_CREATE_PRIVATE ? 0600 : 0666);
  while (fd < 0 && errno == EINTR);
  return fd;
}

bool file_close(int fd) { return close(fd) == 0 || errno == EINTR; }

int64_t file_read(int fd, void *bytes, size_t size) {
  ssize_t count;
  do count = read(fd, bytes, size < MAX_TRANSFER ? size : MAX_TRANSFER);
  while (count < 0 && errno == EINTR);
  return count;
}

bool file_write(int fd, const void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    size_t left = size - done;
    ssize_t count =
        write(fd, (const char *)bytes + done, left < MAX_TRANSFER ? left : MAX_TRANSFER);
    if (count >= 0) done += (size_t)count;
    else if (errno != EINTR) return false;
  }
  return true;
}

bool file_seek(int fd, int64_t position) { return lseek(fd, position, SEEK_SET) == position; }

// Some file systems cannot sync at all, which is no reason to refuse them.
bool file_sync(int fd) { return fsync(fd) == 0 || errno == EINVAL || errno == ENOTSUP; }

bool file_stat(const char *path, file_info *info) {
  struct stat s;
  if (stat(path, &s)) return false;
  *info = (file_info){S_ISREG(s.st_mode), S_ISDIR(s.st_mode), s.st_size, (uint64_t)s.st_dev,
                      s.st_ino,           s.st_mode & 0777,   s.st_uid,  s.st_gid};
  return true;
}

bool file_is_writable(const char *path) { return access(path, W_OK) == 0; }

void file_inherit(int fd, const file_info *from) {
  bool has_group = !fchown(fd, from->owner, from->group) || !fchown(fd, (uid_t)-1, from->group);
  // What the old group could do must not pass to a different one.
  fchmod(fd, (mode_t)(has_group ? from->mode : from->mode & ~070u));
}

size_t file_folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (size_t)(slash + 1 - path) : 0;
}

bool file_resolve(const char *path, buffer *resolved, bool *is_descriptor) {
  buffer_append_text(resolved, path);
  for (int links = 0; links < MAX_LINKS; links++) {
    char target[MAX_PATH_BYTES];
    const char *current = buffer_text(resolved);
    *is_descriptor = !strncmp(current, "/proc/", 6) || !strncmp(current, "/dev/fd/", 8);
    ssize_t size = *is_descriptor ? 0 : readlink(current, target, sizeof target);
    if (size <= 0) {
      errno = ENOMEM;
      return !resolved->failed;
    }
    resolved->size = target[0] == '/' ? 0 : file_folder_length(current);
    buffer_append(resolved, target, (size_t)size);
  }
  errno = ELOOP;
  return false;
}

bool file_replace(const char *from, const char *to) {
  if (rename(from, to)) return false;
  // The new file is in place and whole, so a folder that cannot be synced is not a failure.
  char folder[MAX_PATH_BYTES];
  snprintf(folder, sizeof folder, "%.*s.", (int)file_folder_length(to), to);
  int fd = file_open(folder, FILE_READ);
  if (fd >= 0) {
    file_sync(fd);
    close(fd);
  }
  return true;
}

bool file_remove(const char *path) { return unlink(path) == 0; }

bool file_make_folder(const char *path) { return mkdir(path, 0777) == 0; }

#endif
