#include "failure.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

static void append_message(failure *f, const char *format, va_list arguments) {
  size_t used = strlen(f->message);
  vsnprintf(f->message + used, sizeof f->message - used, format, arguments);
}

bool fail(failure *f, failure_code code, const char *format, ...) {
  if (f->code) return false;
  f->code = code;
  va_list arguments;
  va_start(arguments, format);
  append_message(f, format, arguments);
  va_end(arguments);
  return false;
}

bool fail_at(failure *f, failure_code code, int64_t line, const char *format, ...) {
  if (f->code) return false;
  f->code = code;
  f->line = line;
  va_list arguments;
  va_start(arguments, format);
  append_message(f, format, arguments);
  va_end(arguments);
  return false;
}

void failure_append(failure *f, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  append_message(f, format, arguments);
  va_end(arguments);
}

bool fail_memory(failure *f) { return fail(f, FAIL_NO_MEMORY, "out of memory"); }

bool fail_file(failure *f, int error_number, const char *action, const char *path) {
  failure_code code = FAIL_IO;
  if (error_number == ENOENT) code = FAIL_FILE_NOT_FOUND;
  if (error_number == ENOMEM) code = FAIL_NO_MEMORY;
  if (error_number == ENOSPC) code = FAIL_DISK_FULL;
#ifdef EDQUOT
  if (error_number == EDQUOT) code = FAIL_DISK_FULL;
#endif
  return fail(f, code, "cannot %s %s: %s", action, path, strerror(error_number));
}

bool fail_with(failure *f, const failure *cause) {
  if (!f->code) *f = *cause;
  return false;
}

bool failure_is_local(const failure *f) {
  switch (f->code) {
  case FAIL_AMBIGUOUS:
  case FAIL_CONSTRAINT:
  case FAIL_DEFENSIVE:
  case FAIL_FORBIDDEN:
  case FAIL_MALFORMED:
  case FAIL_NO_SUCH_COLUMN:
  case FAIL_NO_SUCH_TABLE:
  case FAIL_SQL: return true;
  default: return false;
  }
}

void failure_clear(failure *f) {
  f->code = FAIL_NONE;
  f->sqlite_code = 0;
  f->line = 0;
  f->message[0] = 0;
}

const char *failure_name(failure_code code) {
#define FAILURE_NAME(name) #name,
  static const char *const names[] = {FAILURE_CODES(FAILURE_NAME)};
  return names[code];
}
