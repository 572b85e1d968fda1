#include "gunzip.h"

#include <errno.h>
#include <stdlib.h>

#include "files.h"
#include "host_zlib.h"
#include "thread.h"

#ifndef GUNZIP_BLOCK_BYTES // The tests make it small.
#define GUNZIP_BLOCK_BYTES (1024 * 1024)
#endif
#define PACKED_BYTES (GUNZIP_BLOCK_BYTES / 4)
#define SIZE_FIELD_BYTES 4
#define MOST_OVERESTIMATE 4 // A stated size further below the estimate is not that of the whole.

typedef struct block {
  buffer bytes;
  int64_t start;      // In the unpacked input.
  int64_t packed_end; // How much of the packed input it took to get to its end.
  bool is_last;
  struct failure failure;
} block;

typedef struct gunzip {
  const host_zlib *zlib;
  const int64_t *cancelled;
  const char *spool_path;
  int64_t packed_size, stated_size;

  // The helper's, while it runs.
  byte_input packed;
  buffer packed_bytes;
  zlib_stream stream;
  bool is_in_member;
  int spool_writer;
  block upcoming;

  block current; // The spool holds all that comes before it.
  int spool_reader;
  bool has_started;
  helper helper;
} gunzip;

static int64_t end_of(const block *b) { return b->start + (int64_t)b->bytes.size; }

// False at the end of the packed input, or on failure.
static bool have_packed_bytes(gunzip *g, failure *f) {
  if (g->stream.avail_in) return true;
  g->packed_bytes.size = 0;
  if (!byte_input_read(&g->packed, &g->packed_bytes, PACKED_BYTES, f)) return false;
  g->stream.next_in = g->packed_bytes.data;
  g->stream.avail_in = (unsigned)g->packed_bytes.size;
  return g->stream.avail_in > 0;
}

static void skip_padding(gunzip *g) {
  zlib_stream *z = &g->stream;
  while (z->avail_in && !*z->next_in) {
    z->next_in++;
    z->avail_in--;
  }
  g->is_in_member = z->avail_in > 0;
  if (g->is_in_member) g->zlib->reset(z);
}

// zlib may still have output when the packed input has ended, so only it can tell a cut.
static void inflate_into(gunzip *g, block *b) {
  zlib_stream *z = &g->stream;
  z->next_out = b->bytes.data + b->bytes.size;
  z->avail_out = (unsigned)(GUNZIP_BLOCK_BYTES - b->bytes.size);
  int result = g->zlib->inflate(z, ZLIB_NO_FLUSH);
  b->bytes.size = GUNZIP_BLOCK_BYTES - z->avail_out;
  if (result == ZLIB_STREAM_END) g->is_in_member = false;
  else if (result == ZLIB_NO_MEMORY) fail_memory(&b->failure);
  else if (result == ZLIB_NO_PROGRESS) fail(&b->failure, FAIL_IO, "the gzip data is cut off");
  else if (result != ZLIB_OK) fail(&b->failure, FAIL_IO, "the gzip data is damaged");
}

// On the helper's thread.
static void fill(void *context) {
  gunzip *g = context;
  block *b = &g->upcoming;
  failure *f = &b->failure;
  if (!buffer_reserve(&b->bytes, GUNZIP_BLOCK_BYTES)) fail_memory(f);
  while (!f->code && !b->is_last && b->bytes.size < GUNZIP_BLOCK_BYTES) {
    bool has_more = have_packed_bytes(g, f);
    // A reader that looks ahead does not watch for this, and a small input may unpack to any size.
    if (shared_load(g->cancelled)) fail(f, FAIL_ABORTED, "the job was cancelled");
    else if (g->is_in_member) inflate_into(g, b);
    else if (has_more) skip_padding(g);
    else b->is_last = true;
  }
  b->packed_end = g->packed.position - g->stream.avail_in;
  // The last block stays in memory.
  if (!g->spool_path || f->code || b->is_last) return;
  if (!file_write(g->spool_writer, b->bytes.data, b->bytes.size))
    fail_file(f, errno, "spool the input to", g->spool_path);
}

// Makes the next block the current one. The current one must be sound, and not the last.
static void advance(gunzip *g) {
  if (!g->has_started) fill(g); // A small input needs no thread.
  g->has_started = true;
  helper_wait(&g->helper);
  buffer spare = g->current.bytes;
  spare.size = 0;
  g->current = g->upcoming;
  g->upcoming = (block){.bytes = spare, .start = end_of(&g->current)};
  if (!g->current.is_last && !g->current.failure.code) helper_run(&g->helper, fill, g);
}

static void start_over(gunzip *g) {
  helper_wait(&g->helper);
  g->current = (block){.bytes = g->current.bytes};
  g->upcoming = (block){.bytes = g->upcoming.bytes};
  g->current.bytes.size = g->upcoming.bytes.size = 0;
  g->stream.avail_in = 0;
  g->is_in_member = g->has_started = false;
  byte_input_seek(&g->packed, 0, &g->current.failure);
}

static int64_t read_spool(gunzip *g, int64_t position, char *out, size_t wanted, failure *f) {
  int64_t left = g->current.start - position;
  if (left < (int64_t)wanted) wanted = (size_t)left;
  bool is_there = file_seek(g->spool_reader, position);
  int64_t count = is_there ? file_read(g->spool_reader, out, wanted) : -1;
  if (count > 0) return count;
  fail_file(f, count ? errno : EIO, "read again", g->spool_path);
  return -1;
}

static int64_t read_at(void *state, int64_t position, char *out, size_t wanted, failure *f) {
  gunzip *g = state;
  const block *b = &g->current;
  if (position < b->start && !b->failure.code) {
    if (g->spool_path) return read_spool(g, position, out, wanted, f);
    start_over(g);
  }
  while (position >= end_of(b) && !b->is_last && !b->failure.code) advance(g);
  if (b->failure.code) {
    fail_with(f, &b->failure);
    return -1;
  }
  int64_t left = end_of(b) - position;
  if (left <= 0) return 0;
  if (left < (int64_t)wanted) wanted = (size_t)left;
  memcpy(out, b->bytes.data + (position - b->start), wanted);
  return (int64_t)wanted;
}

static int64_t whole_size(const void *state) {
  const gunzip *g = state;
  const block *b = &g->current;
  int64_t known = end_of(b);
  if (b->is_last || !b->packed_end || b->packed_end > g->packed_size) return known;
  double estimate = (double)known / (double)b->packed_end * (double)g->packed_size;
  bool is_plausible =
      g->stated_size >= known && (double)g->stated_size * MOST_OVERESTIMATE >= estimate;
  return is_plausible ? g->stated_size : (int64_t)estimate;
}

static bool check_rest(void *state, task *t) {
  gunzip *g = state;
  const block *b = &g->current;
  while (!b->is_last && !b->failure.code && task_continue(t)) advance(g);
  if (b->failure.code) fail_with(&t->failure, &b->failure);
  return task_ok(t);
}

// The trailer has the size of the last member alone, and only its low 32 bits.
static bool read_stated_size(gunzip *g, failure *f) {
  if (g->packed_size < SIZE_FIELD_BYTES) return true;
  if (!byte_input_seek(&g->packed, g->packed_size - SIZE_FIELD_BYTES, f)) return false;
  if (!byte_input_read(&g->packed, &g->packed_bytes, SIZE_FIELD_BYTES, f)) return false;
  for (size_t i = 0; i < g->packed_bytes.size; i++)
    g->stated_size |= (int64_t)(uint8_t)g->packed_bytes.data[i] << (8 * i);
  return byte_input_seek(&g->packed, 0, f);
}

static bool begin_stream(gunzip *g, failure *f) {
  const host_zlib *zlib = host_zlib_find();
  if (!zlib) return fail(f, FAIL_COMPRESSED, "this program has no zlib to unpack the input");
  int result = host_zlib_begin(zlib, &g->stream);
  if (result == ZLIB_NO_MEMORY) return fail_memory(f);
  if (result != ZLIB_OK) return fail(f, FAIL_COMPRESSED, "this program's zlib does not fit");
  g->zlib = zlib;
  return true;
}

static bool open_spool(gunzip *g, failure *f) {
  if (!g->spool_path) return true;
  file_remove(g->spool_path); // An earlier attempt may have left it.
  g->spool_writer = file_open(g->spool_path, FILE_CREATE_PRIVATE);
  if (g->spool_writer >= 0) g->spool_reader = file_open(g->spool_path, FILE_READ);
  return g->spool_reader >= 0 || fail_file(f, errno, "spool the input to", g->spool_path);
}

static void close_all(void *state) {
  gunzip *g = state;
  helper_stop(&g->helper);
  if (g->zlib) g->zlib->end(&g->stream);
  if (g->spool_writer >= 0) file_close(g->spool_writer);
  if (g->spool_reader >= 0) file_close(g->spool_reader);
  byte_input_close(&g->packed);
  buffer_free(&g->packed_bytes);
  buffer_free(&g->current.bytes);
  buffer_free(&g->upcoming.bytes);
  free(g);
}

bool gunzip_input(byte_input *in, task *t, const char *spool) {
  static const unpacker calls = {read_at, whole_size, check_rest, close_all};
  failure *f = &t->failure;
  gunzip *g = calloc(1, sizeof *g);
  if (!g) return fail_memory(f);
  g->cancelled = &t->cancelled;
  g->spool_path = spool;
  g->packed = *in;
  g->packed_size = in->size;
  g->spool_writer = g->spool_reader = -1;
  *in = (byte_input){.unpacker = &calls, .unpacking = g};
  return begin_stream(g, f) && read_stated_size(g, f) && open_spool(g, f);
}
