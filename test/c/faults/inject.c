#include "inject.h"

#include <errno.h>
#include <pthread.h>
#include <sys/types.h>

void __sanitizer_print_stack_trace(void);

static fault current;
static sqlite3 *connection;
static _Atomic long calls, held;

void inject_begin(fault f, sqlite3 *db) {
  connection = db;
  calls = 0;
  current = f;
}

bool inject_end(void) {
  bool happened = current.number && calls >= current.number;
  current.number = 0;
  return happened;
}

long inject_count_held(void) { return held; }

static bool fails(call kind, int error_number) {
  if (!current.number || current.call != kind) return false;
  long number = ++calls;
  if (number == current.number && current.is_traced) __sanitizer_print_stack_trace();
  if (current.persists ? number < current.number : number != current.number) return false;
  if (current.interrupts) {
    sqlite3_interrupt(connection);
    return false;
  }
  errno = error_number;
  return true;
}

#define WRAP(type, name, ...)                                                                      \
  type __real_##name(__VA_ARGS__);                                                                 \
  type __wrap_##name(__VA_ARGS__)

static void *hold(void *block) {
  held += block != NULL;
  return block;
}

WRAP(void *, malloc, size_t size) {
  return fails(CALL_ALLOCATE, ENOMEM) ? NULL : hold(__real_malloc(size));
}

WRAP(void *, calloc, size_t count, size_t size) {
  return fails(CALL_ALLOCATE, ENOMEM) ? NULL : hold(__real_calloc(count, size));
}

WRAP(void *, realloc, void *old, size_t size) {
  if (fails(CALL_ALLOCATE, ENOMEM)) return NULL;
  return old ? __real_realloc(old, size) : hold(__real_realloc(old, size));
}

WRAP(void, free, void *block) {
  held -= block != NULL;
  __real_free(block);
}

WRAP(int, open64, const char *path, int flags, mode_t mode) {
  int fd = fails(CALL_OPEN, EMFILE) ? -1 : __real_open64(path, flags, mode);
  held += fd >= 0;
  return fd;
}

// A close that reports an error has closed the file all the same.
WRAP(int, close, int fd) {
  int result = __real_close(fd);
  held -= !result;
  return fails(CALL_CLOSE, EIO) ? -1 : result;
}

// Not EIO, which SQLite takes for a corrupt database.
WRAP(ssize_t, read, int fd, void *bytes, size_t size) {
  return fails(CALL_READ, ESTALE) ? -1 : __real_read(fd, bytes, size);
}

WRAP(ssize_t, pread64, int fd, void *bytes, size_t size, off_t at) {
  return fails(CALL_READ, ESTALE) ? -1 : __real_pread64(fd, bytes, size, at);
}

// Takes only a part, as a write may, so that a fault also comes after some bytes have landed.
WRAP(ssize_t, write, int fd, const void *bytes, size_t size) {
  return fails(CALL_WRITE, ENOSPC) ? -1 : __real_write(fd, bytes, size > 100 ? size / 2 : size);
}

WRAP(ssize_t, pwrite64, int fd, const void *bytes, size_t size, off_t at) {
  return fails(CALL_WRITE, ENOSPC) ? -1 : __real_pwrite64(fd, bytes, size, at);
}

// No test cuts the power, so there is no need to wait for the disk.
WRAP(int, fsync, int fd) { return (void)fd, fails(CALL_SYNC, EIO) ? -1 : 0; }

WRAP(int, rename, const char *from, const char *to) {
  return fails(CALL_RENAME, EIO) ? -1 : __real_rename(from, to);
}

WRAP(int, pthread_create, pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
     void *argument) {
  return fails(CALL_THREAD, EAGAIN) ? EAGAIN
                                    : __real_pthread_create(thread, attributes, run, argument);
}
