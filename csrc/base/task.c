#include "task.h"

#include <stdio.h>
#include <stdlib.h>

#include "clock.h"
#include "sqlite.h"

#define TICK_MILLISECONDS 200
#define PRIMARY_CODE_MASK 0xff // Of an extended result code.
#define NO_SUCH_TABLE "no such table"

bool task_ok(task *t) {
  failure *f = &t->failure;
  if (t->memory.failed || t->warnings.failed) {
    // Text that could not be copied is empty, which may have been taken for bad input since.
    if (f->code != FAIL_NO_MEMORY && f->code != FAIL_TRANSACTION_LOST) failure_clear(f);
    fail_memory(f);
  }
  return !f->code;
}

bool task_continue(task *t) {
  if (t->on_tick && clock_milliseconds() >= t->next_tick) {
    if (t->next_tick) t->on_tick(t->tick_context);
    t->next_tick = clock_milliseconds() + TICK_MILLISECONDS;
  }
  if (shared_load(&t->cancelled)) fail(&t->failure, FAIL_ABORTED, "the job was cancelled");
  return task_ok(t);
}

static failure_code code_for(int result_code) {
  if (result_code == SQLITE_IOERR_NOMEM) return FAIL_NO_MEMORY;
  switch (result_code & PRIMARY_CODE_MASK) {
  case SQLITE_BUSY:
  case SQLITE_LOCKED: return FAIL_BUSY;
  case SQLITE_READONLY: return FAIL_READONLY;
  case SQLITE_CORRUPT:
  case SQLITE_NOTADB: return FAIL_CORRUPT;
  case SQLITE_CONSTRAINT:
  case SQLITE_MISMATCH: return FAIL_CONSTRAINT;
  case SQLITE_NOMEM: return FAIL_NO_MEMORY;
  case SQLITE_FULL: return FAIL_DISK_FULL;
  case SQLITE_IOERR:
  case SQLITE_CANTOPEN: return FAIL_IO;
  case SQLITE_INTERRUPT: return FAIL_ABORTED;
  case SQLITE_TOOBIG: return FAIL_LIMIT;
  case SQLITE_AUTH: return FAIL_FORBIDDEN;
  default: return FAIL_SQL;
  }
}

bool task_fail_sqlite(task *t, int result_code) {
  // Without memory, the SQL that failed may have been built incompletely.
  if (!task_ok(t)) return false;
  int extended = sqlite3_extended_errcode(t->db);
  bool is_current = (extended & PRIMARY_CODE_MASK) == (result_code & PRIMARY_CODE_MASK);
  const char *message = is_current ? sqlite3_errmsg(t->db) : sqlite3_errstr(result_code);
  t->failure.sqlite_code = is_current ? extended : result_code;
  failure_code code = code_for(t->failure.sqlite_code);
  // SQLite has no result code of its own for this one.
  if (code == FAIL_SQL && !strncmp(message, NO_SUCH_TABLE, strlen(NO_SUCH_TABLE)))
    code = FAIL_NO_SUCH_TABLE;
  return fail(&t->failure, code, "%s", message);
}

void task_lose_transaction(task *t) {
  if (t->failure.code == FAIL_TRANSACTION_LOST) return;
  t->failure.code = FAIL_TRANSACTION_LOST;
  failure_append(&t->failure, "; SQLite rolled back the whole enclosing transaction");
}

void task_warn(task *t, const char *code, int64_t line, const char *format, ...) {
  size_t count = buffer_count(&t->warnings, warning);
  if (count > TASK_MAX_WARNINGS) return;
  warning added = {"TOO_MANY_WARNINGS", "there were more warnings than are listed", line, 0};
  if (count < TASK_MAX_WARNINGS) {
    char message[sizeof t->failure.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    added = (warning){code, arena_text(&t->memory, message), line, t->part};
  }
  buffer_push(&t->warnings, added);
}

bool task_skip_failure(task *t) {
  if (!failure_is_local(&t->failure)) return false;
  task_warn(t, "SKIPPED", t->failure.line, "%s", t->failure.message);
  failure_clear(&t->failure);
  return task_ok(t);
}

static int compare_lines(const void *a, const void *b) {
  int64_t first = ((const warning *)a)->line;
  int64_t second = ((const warning *)b)->line;
  return (first > second) - (first < second);
}

void task_sort_skipped(task *t) {
  warning *all = buffer_items(&t->warnings, warning);
  size_t count = buffer_count(&t->warnings, warning);
  size_t start = count;
  while (start && !strcmp(all[start - 1].code, "SKIPPED") && all[start - 1].part == t->part)
    start--;
  if (start < count) qsort(all + start, count - start, sizeof *all, compare_lines);
}

void task_start_over(task *t) {
  failure_clear(&t->failure);
  t->warnings.size = 0;
  t->uninterruptible = false;
  shared_store(&t->rows, 0);
}

void task_free(task *t) {
  buffer_free(&t->open_inodes);
  arena_free(&t->memory);
  buffer_free(&t->warnings);
}
