// The zlib that the running program exports, as Node does. None is linked, so this declares the
// little of its interface that unpacking needs.
#ifndef IMPEXP_IO_HOST_ZLIB_H
#define IMPEXP_IO_HOST_ZLIB_H

#include "../base/platform.h"

enum { ZLIB_OK = 0, ZLIB_STREAM_END = 1, ZLIB_NO_MEMORY = -4, ZLIB_NO_PROGRESS = -5 };
enum { ZLIB_NO_FLUSH = 0 };

// Laid out as z_stream, in every zlib 1.x.
typedef struct zlib_stream {
  const char *next_in;
  unsigned avail_in;
  unsigned long total_in;
  char *next_out;
  unsigned avail_out;
  unsigned long total_out;
  const char *message;
  void *state;
  void *(*allocate)(void *context, unsigned count, unsigned size);
  void (*release)(void *context, void *memory);
  void *context;
  int data_type;
  unsigned long checksum, reserved;
} zlib_stream;

typedef struct host_zlib {
  int (*init)(zlib_stream *z, int window_bits, const char *version, int stream_size);
  int (*inflate)(zlib_stream *z, int flush);
  int (*reset)(zlib_stream *z);
  int (*end)(zlib_stream *z);
} host_zlib;

// NULL if the program exports none, or if SQLITE_IMPEXP_ZLIB is "off".
const host_zlib *host_zlib_find(void);

// Sets a zeroed stream up for gzip, and returns zlib's result. A zlib of another major version, or
// whose stream has another size, refuses.
int host_zlib_begin(const host_zlib *zlib, zlib_stream *z);

#endif
