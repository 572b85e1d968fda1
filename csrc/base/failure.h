// Why something failed. A zeroed struct means that nothing has. Needs no SQLite, so any thread may
// fill one in.
#ifndef IMPEXP_BASE_FAILURE_H
#define IMPEXP_BASE_FAILURE_H

#include "platform.h"

// lib/errors.ts and docs/errors.md list the same codes.
#define FAILURE_CODES(X)                                                                           \
  X(NONE)                                                                                          \
  X(ABORTED)                                                                                       \
  X(AMBIGUOUS)                                                                                     \
  X(BUSY)                                                                                          \
  X(CLOSED)                                                                                        \
  X(COMPRESSED)                                                                                    \
  X(CONSTRAINT)                                                                                    \
  X(CORRUPT)                                                                                       \
  X(DEFENSIVE)                                                                                     \
  X(DISK_FULL)                                                                                     \
  X(ENCODING)                                                                                      \
  X(FILE_NOT_FOUND)                                                                                \
  X(FORBIDDEN)                                                                                     \
  X(INVALID_ARGUMENT)                                                                              \
  X(IO)                                                                                            \
  X(LIMIT)                                                                                         \
  X(MALFORMED)                                                                                     \
  X(NO_MEMORY)                                                                                     \
  X(NO_SUCH_COLUMN)                                                                                \
  X(NO_SUCH_TABLE)                                                                                 \
  X(READONLY)                                                                                      \
  X(SECOND_LIBRARY)                                                                                \
  X(SQL)                                                                                           \
  X(TRANSACTION_LOST)                                                                              \
  X(TRUNCATED)                                                                                     \
  X(UNSUPPORTED)                                                                                   \
  X(WRONG_FORMAT)

#define FAILURE_ENUM(name) FAIL_##name,
typedef enum failure_code { FAILURE_CODES(FAILURE_ENUM) } failure_code;

typedef struct failure {
  failure_code code;
  int sqlite_code; // Extended result code, when SQLite was the one to fail.
  int64_t line;    // In the input, from 1; 0 if there is none.
  char message[1024];
} failure;

#if defined(__MINGW32__) && !defined(__clang__)
#define PRINTF_LIKE(index) __attribute__((format(gnu_printf, index, index + 1)))
#elif defined(__GNUC__)
#define PRINTF_LIKE(index) __attribute__((format(printf, index, index + 1)))
#else
#define PRINTF_LIKE(index)
#endif

// These keep the first failure, which is the cause of any later one, and return false.
bool fail(failure *f, failure_code code, const char *format, ...) PRINTF_LIKE(3);
bool fail_at(failure *f, failure_code code, int64_t line, const char *format, ...) PRINTF_LIKE(4);
bool fail_memory(failure *f);
bool fail_file(failure *f, int error_number, const char *action, const char *path);
bool fail_with(failure *f, const failure *cause);

// Whether it lies in one statement or row, so that work can go on after it.
bool failure_is_local(const failure *f);

// Adds to the message of a failure.
void failure_append(failure *f, const char *format, ...) PRINTF_LIKE(2);
void failure_clear(failure *f);
const char *failure_name(failure_code code);

#endif
