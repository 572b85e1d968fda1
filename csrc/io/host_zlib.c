#include "host_zlib.h"

#include <stdlib.h>

#include "program.h"
#include "thread.h"

#define CHOICE_VARIABLE "SQLITE_IMPEXP_ZLIB"
#define DECLARED_VERSION "1.2.11"
#define GZIP_WINDOW_BITS (15 + 16) // The largest window, inside gzip's header and trailer.

static bool bind_routine(void *program, const char *name, void *routine) {
  void *address = program_address(program, name);
  memcpy(routine, &address, sizeof address);
  return address != NULL;
}

static bool search(host_zlib *zlib) {
  const char *choice = getenv(CHOICE_VARIABLE);
  if (choice && !strcmp(choice, "off")) return false;
  void *program = program_open();
  return program && bind_routine(program, "inflateInit2_", &zlib->init) &&
         bind_routine(program, "inflate", &zlib->inflate) &&
         bind_routine(program, "inflateReset", &zlib->reset) &&
         bind_routine(program, "inflateEnd", &zlib->end);
}

const host_zlib *host_zlib_find(void) {
  static thread_lock lock = THREAD_LOCK_INIT;
  static host_zlib zlib;
  static bool has_searched, is_found;
  lock_acquire(&lock);
  if (!has_searched) is_found = search(&zlib);
  has_searched = true;
  lock_release(&lock);
  return is_found ? &zlib : NULL;
}

// A zlib may be built without an allocator of its own.
static void *allocate(void *context, unsigned count, unsigned size) {
  (void)context;
  return calloc(count, size);
}

static void release(void *context, void *memory) {
  (void)context;
  free(memory);
}

int host_zlib_begin(const host_zlib *zlib, zlib_stream *z) {
  z->allocate = allocate;
  z->release = release;
  return zlib->init(z, GZIP_WINDOW_BITS, DECLARED_VERSION, (int)sizeof *z);
}
