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

#define PERMISSION_BITS 0777u
#define GROUP_BITS 0070u
#define PRIVATE_FILE_MODE 0600
#define SHARED_FILE_MODE 0666 // Less the umask, as is a folder's.
#define FOLDER_MODE 0777

static int flags_for(file_mode mode) {
  if (mode == FILE_READ) return O_RDONLY;
  if (mode == FILE_APPEND) return O_WRONLY | O_APPEND;
  return O_WRONLY | O_CREAT | O_EXCL;
}

int file_open(const char *path, file_mode mode) {
  int permissions = mode == FILE_CREATE_PRIVATE ? PRIVATE_FILE_MODE : SHARED_FILE_MODE;
  int fd;
  do fd = open(path, flags_for(mode) | O_CLOEXEC, permissions);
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

bool file_sync(int fd) {
#ifdef F_FULLFSYNC
  // On macOS, fsync leaves the data in the drive's cache, where a rename may overtake it. Not
  // every file system has the full sync, but a failed write is a failure on any.
  if (fcntl(fd, F_FULLFSYNC) != -1) return true;
  if (errno == EIO || errno == ENOSPC) return false;
#endif
  int result;
  do result = fsync(fd);
  while (result && errno == EINTR);
  // Some file systems cannot sync at all, which is no reason to refuse them.
  return !result || errno == EINVAL || errno == ENOTSUP;
}

bool file_stat(const char *path, file_info *info) {
  struct stat s;
  if (stat(path, &s)) return false;
  *info = (file_info){.is_regular = S_ISREG(s.st_mode),
                      .is_directory = S_ISDIR(s.st_mode),
                      .size = s.st_size,
                      .device = (uint64_t)s.st_dev,
                      .inode = s.st_ino,
                      .mode = s.st_mode & PERMISSION_BITS,
                      .owner = s.st_uid,
                      .group = s.st_gid};
  return true;
}

bool file_is_writable(const char *path) { return access(path, W_OK) == 0; }

void file_inherit(int fd, const file_info *from) {
  bool has_group = !fchown(fd, from->owner, from->group) || !fchown(fd, (uid_t)-1, from->group);
  // What the old group could do must not pass to a different one.
  fchmod(fd, (mode_t)(has_group ? from->mode : from->mode & ~GROUP_BITS));
}

size_t file_folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (size_t)(slash + 1 - path) : 0;
}

static bool is_inside(const char *path, const char *folder) {
  return !strncmp(path, folder, strlen(folder));
}

bool file_resolve(const char *path, buffer *resolved, bool *is_descriptor) {
  buffer_append_text(resolved, path);
  for (int links = 0; links < MAX_LINKS; links++) {
    char target[MAX_PATH_BYTES];
    const char *current = buffer_text(resolved);
    *is_descriptor = is_inside(current, "/proc/") || is_inside(current, "/dev/fd/");
    ssize_t size = *is_descriptor ? 0 : readlink(current, target, sizeof target);
    if (size <= 0) {
      errno = ENOMEM; // The only way to fail here.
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

bool file_make_folder(const char *path) { return mkdir(path, FOLDER_MODE) == 0; }

#endif
