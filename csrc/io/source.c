#include "source.h"

#include <assert.h>

#include "../base/scan.h"
#include "file_kinds.h"

#ifndef SOURCE_CHUNK_BYTES // The fuzzers make it small, to put records across the window's edge.
#define SOURCE_CHUNK_BYTES (256 * 1024)
#endif

static bool refuse_size(source *s) {
  return fail_at(&s->failure, FAIL_LIMIT, s->line, "a record is longer than %llu bytes; %s",
                 (unsigned long long)s->limit, s->limit_advice);
}

bool source_more(source *s) {
  size_t unread = s->window.data ? (size_t)(s->end - s->next) : 0;
  if (s->is_last || s->failure.code) return false;
  if (unread > s->limit) return refuse_size(s);
  // Doubling keeps the parsing of a long record, which starts over each time, linear.
  size_t wanted = unread;
  if (wanted > s->limit - unread) wanted = s->limit - unread;
  if (wanted < SOURCE_CHUNK_BYTES) wanted = SOURCE_CHUNK_BYTES;
  bool is_first = s->bytes.position == 0;
  if (!byte_input_read(&s->bytes, &s->raw, wanted, &s->failure)) return false;
  s->is_last = s->bytes.has_ended;
  if (is_first && !check_is_text(buffer_text(&s->raw), s->raw.size, &s->failure)) return false;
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
  // Bad bytes are reported when the reading gets there, and knows their line. But the caller
  // that will detect the encoding must hear of them before the reader fails for want of the rest.
  bool can_wait = ahead.failure.code == FAIL_ENCODING && !s->decoder.never_1252;
  if (ahead.failure.code && !can_wait) return fail_with(&s->failure, &ahead.failure);
  // The copy has moved the file's position, which the two share.
  return byte_input_seek(&s->bytes, s->bytes.position, &s->failure);
}

static bool start(source *s) {
  assert(s->bytes.position == 0);
  s->line = 1;
  s->is_last = false;
  s->raw.size = 0;
  s->next = s->end;
  return source_more(s);
}

bool source_begin(source *s, task *t) { return start(s) || fail_with(&t->failure, &s->failure); }

bool source_open(source *s, task *t, const char *path) {
  return byte_input_open(&s->bytes, t, path) && source_begin(s, t);
}

bool source_open_memory(source *s, task *t, const char *bytes, size_t size) {
  byte_input_open_memory(&s->bytes, bytes, size);
  return source_begin(s, t);
}

ALWAYS_INLINE lanes ends_line(lanes v) { return lanes_either(v, '\n', '\r'); }

int64_t source_line_at(const source *s, const char *to) {
  int64_t line = s->line;
  for (const char *p = s->next; (p = scan_find(p, to, ends_line)) < to; p++) {
    bool is_before_lf = p[0] == '\r' && p[1] == '\n';
    line += !is_before_lf;
  }
  return line;
}

bool source_advance(source *s, const char *to) {
  return source_advance_to_line(s, to, source_line_at(s, to));
}

bool source_advance_to_line(source *s, const char *to, int64_t line) {
  assert(to >= s->next && to <= s->end);
  if ((size_t)(to - s->next) > s->limit) return refuse_size(s);
  s->line = line;
  s->next = to;
  return true;
}

bool source_rewind(source *s) { return byte_input_seek(&s->bytes, 0, &s->failure) && start(s); }

void source_warn(const source *s, task *t) {
  if (s->decoder.guess)
    task_warn(t, "ENCODING_GUESSED", 0,
              "the input was read as %s; the option encoding overrides this", s->decoder.guess);
  if (s->decoder.kept_invalid)
    task_warn(t, "INVALID_TEXT", 0,
              "the input has bytes that are not UTF-8, which were stored as they are");
}

void source_close(source *s) {
  byte_input_close(&s->bytes);
  buffer_free(&s->raw);
  buffer_free(&s->window);
  *s = (source){0};
}
