// One import or export: its connection, outcome, progress and memory. Zero it and set `db`.
#ifndef IMPEXP_BASE_TASK_H
#define IMPEXP_BASE_TASK_H

#include "arena.h"
#include "failure.h"

#define TASK_MAX_WARNINGS 100000

typedef struct warning {
  const char *code;
  const char *message;
  int64_t line;
  int64_t part; // The task's, at the time.
} warning;

typedef struct task {
  struct sqlite3 *db;
  arena memory;
  struct failure failure;
  buffer warnings;
  buffer open_inodes; // See file_is_used_here.

  // Other threads touch these, through shared_load and shared_store.
  int64_t rows, bytes, total_bytes, cancelled;
  int64_t earlier_bytes; // Of the inputs before the current one.
  int64_t part; // Which of an import's inputs is being read, from 1; 0 for none in particular.

  bool uninterruptible; // Stopping a statement now would cost the caller its transaction.

  struct sqlite3_stmt *guard; // See query_begin_guarded.

  // Called by task_continue a few times a second, on the thread that runs the task.
  void (*on_tick)(void *context);
  void *tick_context;
  int64_t next_tick;
} task;

// Whether all is well so far; turns a lack of memory into the failure.
bool task_ok(task *t);

// As task_ok, and also reports progress and notices a cancellation. Call it between chunks.
bool task_continue(task *t);

// Records the connection's error as the failure and returns false.
bool task_fail_sqlite(task *t, int result_code);

// Adds to a failure that it cost the caller its transaction.
void task_lose_transaction(task *t);

// `code` must be a literal. `line` may be 0.
void task_warn(task *t, const char *code, int64_t line, const char *format, ...) PRINTF_LIKE(4);

// Turns a failure that lies in one statement or row into a SKIPPED warning. Returns false, and
// keeps the failure, if it is of a kind that nothing can continue after.
bool task_skip_failure(task *t);

// Puts the SKIPPED warnings at the end of the list in the order of their lines.
void task_sort_skipped(task *t);

// Forgets the failure, the warnings and the rows of work that has been rolled back.
void task_start_over(task *t);

void task_free(task *t);

#endif
