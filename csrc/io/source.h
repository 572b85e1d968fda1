// An input as a sliding window of UTF-8. Only source_open and source_warn use the task, so a helper
// thread may do the reading. A zeroed struct is closed.
#ifndef IMPEXP_IO_SOURCE_H
#define IMPEXP_IO_SOURCE_H

#include "byte_input.h"
#include "decoder.h"

typedef struct source {
  // Set by the caller.
  decoder decoder;
  size_t limit;             // The most bytes that one record may have.
  const char *limit_advice; // Ends the message about a longer one.

  const char *next, *end; // The unread text. A NUL and BUFFER_SLACK follow it.
  int64_t line;           // Of `next`.
  bool is_last;           // Nothing comes after `end`.
  failure failure;

  byte_input bytes;
  buffer raw;    // Read, and not yet decoded.
  buffer window; // Holds the text up to `end`.
} source;

// These read the first window, and refuse what is plainly not text.
bool source_open(source *s, task *t, const char *path);
bool source_open_memory(source *s, task *t, const char *bytes, size_t size);

// The same, once the caller has opened `bytes`.
bool source_begin(source *s, task *t);

// Widens the window, which moves it even on failure. False if there is no more, or on failure.
bool source_more(source *s);

// Shows `visit` the text after the window, piece by piece, for as long as it returns true. The
// window stays as it is. False on failure.
typedef bool (*source_visitor)(void *context, const char *text, const char *end);
bool source_look_ahead(source *s, source_visitor visit, void *context);

// Moves past a record. False if it is over the limit.
bool source_advance(source *s, const char *to);

// The same, for a reader that has counted the lines itself.
bool source_advance_to_line(source *s, const char *to, int64_t line);

// The line of a place in the window.
int64_t source_line_at(const source *s, const char *p);

// Starts again, in the encoding that was found.
bool source_rewind(source *s);

// Reports what was guessed about the encoding.
void source_warn(const source *s, task *t);

void source_close(source *s);

#endif
