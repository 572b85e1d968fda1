#include "savepoints.h"

#include <assert.h>

#define SAVEPOINT_NAME_MAX 256

typedef struct savepoint {
  bool is_begin; // From BEGIN, so it has no name.
  bool had_postponed_keys;
  char name[SAVEPOINT_NAME_MAX];
  int64_t line, rows;
  size_t note_bytes; // Of replacing.notes.
} savepoint;

static size_t depth(const script *s) { return buffer_count(&s->savepoints, savepoint); }
static savepoint *at(const script *s, size_t level) {
  assert(level < depth(s));
  return buffer_items(&s->savepoints, savepoint) + level;
}

bool script_open_transaction(script *s) {
  if (!transaction_begin(&s->transaction)) return false;
  while (s->savepoints_made < depth(s) &&
         query_run(s->task, "SAVEPOINT impexp_%d", (int)s->savepoints_made))
    s->savepoints_made++;
  return task_ok(s->task);
}

static savepoint named(script *s, token name) {
  arena scratch = {0};
  savepoint point = {.line = s->line, .rows = s->task->rows};
  sqlite3_snprintf(sizeof point.name, point.name, "%s", token_text(&scratch, name));
  s->task->memory.failed |= scratch.failed;
  arena_free(&scratch);
  return point;
}

static void push(script *s, savepoint point) {
  point.had_postponed_keys = s->keys.is_postponed;
  point.note_bytes = s->replacing.notes.size;
  buffer_push(&s->savepoints, point);
  s->task->memory.failed |= s->savepoints.failed;
}

static void roll_back(script *s, size_t level) {
  const savepoint *point = at(s, level);
  if (point->had_postponed_keys) keys_postpone_again(&s->keys);
  else keys_resume(&s->keys);
  s->replacing.notes.size = point->note_bytes;
  if (query_run(s->task, "ROLLBACK TO impexp_%d", (int)level))
    shared_store(&s->task->rows, point->rows);
}

// Closes all that is inside `level`, and that one too unless it `stays`.
static void unwind(script *s, size_t level, bool undoes, bool stays) {
  assert(s->savepoints_made <= depth(s));
  size_t remaining = stays ? level + 1 : level;
  if (level < s->savepoints_made) {
    if (undoes) roll_back(s, level);
    if (!stays) query_run(s->task, "RELEASE impexp_%d", (int)level);
    s->savepoints_made = remaining;
  }
  s->savepoints.size = remaining * sizeof(savepoint);
}

// RELEASE, or ROLLBACK TO, which leaves its savepoint open.
static void unwind_to(script *s, token name, bool undoes) {
  savepoint wanted = named(s, name);
  for (size_t count = depth(s); count > 0; count--) {
    const savepoint *point = at(s, count - 1);
    if (point->is_begin || sqlite3_stricmp(point->name, wanted.name)) continue;
    unwind(s, count - 1, undoes, undoes);
    return;
  }
  fail(&s->task->failure, FAIL_SQL, "no such savepoint: %s", wanted.name);
}

static void begin_transaction(script *s) {
  if (depth(s))
    fail(&s->task->failure, FAIL_SQL, "cannot start a transaction within a transaction");
  else push(s, (savepoint){.is_begin = true, .line = s->line, .rows = s->task->rows});
}

static void end_transaction(script *s, bool undoes) {
  const char *action = undoes ? "rollback" : "commit";
  if (depth(s)) unwind(s, 0, undoes, false);
  else fail(&s->task->failure, FAIL_SQL, "cannot %s - no transaction is active", action);
}

static token last_word(token t) {
  for (token next = t; next.kind != TOKEN_END && !token_is(next, ";"); next = token_after(next))
    t = next;
  return t;
}

bool script_handle_savepoint(script *s, token first) {
  bool undoes = token_is(first, "ROLLBACK");
  bool ends = undoes || token_is(first, "COMMIT") || token_is(first, "END");
  if (!ends && !token_is(first, "BEGIN") && !token_is(first, "SAVEPOINT") &&
      !token_is(first, "RELEASE"))
    return false;
  sqlite3_finalize(query_prepare(s->task, "%s", first.start)); // For its syntax.
  if (!task_ok(s->task)) return true;

  if (token_is(first, "SAVEPOINT")) push(s, named(s, last_word(first)));
  else if (token_is(first, "RELEASE") || token_find(first.start, "TO").kind != TOKEN_END)
    unwind_to(s, last_word(first), undoes);
  else if (ends) end_transaction(s, undoes);
  else begin_transaction(s);
  return true;
}

bool script_check_closed(script *s) {
  if (task_ok(s->task) && depth(s))
    fail_at(&s->task->failure, FAIL_TRUNCATED, s->line,
            "the script is cut off: it ends inside the transaction that it began on line %lld",
            (long long)at(s, 0)->line);
  return task_ok(s->task);
}
