#include "source.h"

#include <errno.h>

#include "../base/scan.h"
#include "output.h"

#ifndef SOURCE_CHUNK_BYTES // The fuzzers make it small, to put records across the window's edge.
#define SOURCE_CHUNK_BYTES (256 * 1024)
#endif

static bool refuse_binary(source *s) {
  static const struct {
    const char *start, *what;
  } kinds[] = {
      {"SQLite format 3", "a SQLite database, not a text file; open it, or use restoreDatabase"},
      {"PGDMP", "a PostgreSQL archive, which SQLite cannot load"},
      {"PK\3\4", "a ZIP archive or an Excel workbook; unpack it, or save it as CSV"},
      {"\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
      {"\xfd"
       "7zXZ",
       "compressed with xz; unpack it first"},
      {"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"}};
  const char *start = buffer_text(&s->raw);
  if (!strncmp(start, "\x1f\x8b", 2))
    return !fail(&s->failure, FAIL_COMPRESSED,
                 "the input is compressed with gzip; unpack it first");
  for (size_t i = 0; i < COUNT_OF(kinds); i++)
    if (!strncmp(start, kinds[i].start, strlen(kinds[i].start)))
      return !fail(&s->failure, FAIL_WRONG_FORMAT, "the input is %s", kinds[i].what);
  return false;
}

// Reads until `raw` has `wanted` more bytes or the input ends.
static bool read_raw(source *s, size_t wanted) {
  if (!buffer_reserve(&s->raw, wanted)) return fail_memory(&s->failure);
  while (wanted && !s->is_last) {
    char *out = s->raw.data + s->raw.size;
    int64_t count =
        s->size - s->position < (int64_t)wanted ? s->size - s->position : (int64_t)wanted;
    if (s->is_file) count = file_read(s->fd, out, wanted);
    else memcpy(out, s->memory + s->position, (size_t)count);
    if (count < 0) return fail_file(&s->failure, errno, "read", s->path);
    s->is_last = !count;
    s->position += count;
    s->raw.size += (size_t)count;
    wanted -= (size_t)count;
  }
  return true;
}

static bool refuse_size(source *s) {
  return fail_at(&s->failure, FAIL_LIMIT, s->line, "a record is longer than %llu bytes; %s",
                 (unsigned long long)s->limit, s->limit_advice);
}

bool source_more(source *s) {
  size_t unread = s->window.data ? (size_t)(s->end - s->next) : 0;
  if (s->is_last || s->failure.code) return false;
  if (unread > s->limit) return refuse_size(s);
  // Doubling keeps the parsing of a long record, which starts over each time, linear.
  size_t wanted = unread < s->limit - unread ? unread : s->limit - unread;
  bool is_first = !s->position;
  if (!read_raw(s, wanted > SOURCE_CHUNK_BYTES ? wanted : SOURCE_CHUNK_BYTES) ||
      (is_first && refuse_binary(s)))
    return false;
  if (unread) memmove(s->window.data, s->next, unread);
  s->window.size = unread;

  const char *problem = decoder_run(&s->decoder, &s->raw, &s->window, is_first, s->is_last);
  s->next = buffer_text(&s->window);
  s->end = s->next + (s->window.failed ? 0 : s->window.size);
  if (s->window.failed) return fail_memory(&s->failure);
  return !problem || fail_at(&s->failure, FAIL_ENCODING, source_line_at(s, s->end), "%s", problem);
}

bool source_look_ahead(source *s, source_visitor visit, void *context) {
  source ahead = *s;
  ahead.raw = ahead.window = (buffer){0};
  if (s->raw.size) buffer_append(&ahead.raw, s->raw.data, s->raw.size);
  while (source_more(&ahead) && visit(context, ahead.next, ahead.end)) ahead.next = ahead.end;
  buffer_free(&ahead.raw);
  buffer_free(&ahead.window);
  // Bad bytes are reported when the reading gets there, and knows their line.
  if (ahead.failure.code && ahead.failure.code != FAIL_ENCODING)
    return fail_with(&s->failure, &ahead.failure);
  if (s->is_file && !file_seek(s->fd, s->position))
    return fail_file(&s->failure, errno, "read again", s->path);
  return true;
}

static bool start(source *s) {
  s->position = 0;
  s->line = 1;
  s->is_last = false;
  s->raw.size = 0;
  s->next = s->end;
  return source_more(s);
}

bool source_open(source *s, task *t, const char *path) {
  file_info info;
  s->path = arena_text(&t->memory, path);
  if (is_database_file(t, path))
    return fail(&t->failure, FAIL_WRONG_FORMAT,
                "%s is part of the open SQLite database, not a text file", path);
  if (!task_ok(t)) return false;
  if (!file_stat(path, &info)) return fail_file(&t->failure, errno, "read", path);
  if (info.is_directory) return fail_file(&t->failure, EISDIR, "read", path);
  if (info.is_regular && file_is_used_here(&info))
    return fail(&t->failure, FAIL_WRONG_FORMAT, "%s is an open SQLite database, not a text file",
                path);
  s->fd = file_open(path, FILE_READ);
  if (s->fd < 0) return fail_file(&t->failure, errno, "read", path);
  s->is_file = true;
  s->size = info.size;
  return start(s) || fail_with(&t->failure, &s->failure);
}

bool source_open_memory(source *s, task *t, const char *bytes, size_t size) {
  s->memory = bytes;
  s->size = (int64_t)size;
  return start(s) || fail_with(&t->failure, &s->failure);
}

ALWAYS_INLINE lanes ends_line(lanes v) { return lanes_either(v, '\n', '\r'); }

int64_t source_line_at(const source *s, const char *to) {
  int64_t line = s->line;
  for (const char *p = s->next; (p = scan_find(p, to, ends_line)) < to; p++)
    line += *p == '\n' || p[1] != '\n';
  return line;
}

bool source_advance(source *s, const char *to) {
  return source_advance_to_line(s, to, source_line_at(s, to));
}

bool source_advance_to_line(source *s, const char *to, int64_t line) {
  if ((size_t)(to - s->next) > s->limit) return refuse_size(s);
  s->line = line;
  s->next = to;
  return true;
}

bool source_rewind(source *s) {
  if (s->is_file && !file_seek(s->fd, 0))
    return fail_file(&s->failure, errno, "read again", s->path);
  return start(s);
}

void source_warn(const source *s, task *t) {
  if (s->decoder.guess)
    task_warn(t, "ENCODING_GUESSED", 0,
              "the input was read as %s; the option encoding overrides this", s->decoder.guess);
  if (s->decoder.kept_invalid)
    task_warn(t, "INVALID_TEXT", 0,
              "the input has bytes that are not UTF-8, which were stored as they are");
}

void source_close(source *s) {
  if (s->is_file) file_close(s->fd);
  buffer_free(&s->raw);
  buffer_free(&s->window);
  *s = (source){0};
}
