// A script's own BEGIN, COMMIT, ROLLBACK and savepoints. Each becomes a savepoint of ours, named by
// its depth, so that the script can end neither the import's transaction nor the caller's.
#include "state.h"

#define SAVEPOINT_NAME_MAX 256

typedef struct savepoint {
  bool is_begin;
  bool had_postponed_keys;
  char name[SAVEPOINT_NAME_MAX];
  int64_t line, rows;
} savepoint;

static size_t depth(const script *s) { return buffer_count(&s->savepoints, savepoint); }
static savepoint *at(const script *s, size_t level) {
  return buffer_items(&s->savepoints, savepoint) + level;
}

bool script_begin_writing(script *s) {
  return script_check_may_write(s) && script_open_transaction(s);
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
  buffer_push(&s->savepoints, point);
  s->task->memory.failed |= s->savepoints.failed;
}

// Leaves `level` open if `stays`, and closes all that is inside it.
static void unwind(script *s, size_t level, bool undoes, bool stays) {
  task *t = s->task;
  if (level < s->savepoints_made) {
    if (undoes && !at(s, level)->had_postponed_keys) keys_resume(&s->keys);
    if (undoes && at(s, level)->had_postponed_keys) keys_postpone_again(&s->keys);
    if (undoes && query_run(t, "ROLLBACK TO impexp_%d", (int)level))
      shared_store(&t->rows, at(s, level)->rows);
    if (!stays) query_run(t, "RELEASE impexp_%d", (int)level);
    s->savepoints_made = level + stays;
  }
  s->savepoints.size = (level + stays) * sizeof(savepoint);
}

static void unwind_to(script *s, token name, bool undoes) {
  savepoint wanted = named(s, name);
  size_t level = depth(s);
  while (level &&
         (at(s, level - 1)->is_begin || sqlite3_stricmp(at(s, level - 1)->name, wanted.name)))
    level--;
  if (level) unwind(s, level - 1, undoes, undoes);
  else fail(&s->task->failure, FAIL_SQL, "no such savepoint: %s", wanted.name);
}

static token last_word(token t) {
  for (token next = t; next.kind != TOKEN_END && !token_is(next, ";"); next = token_after(next))
    t = next;
  return t;
}

bool script_handle_savepoint(script *s, token first) {
  failure *f = &s->task->failure;
  bool undoes = token_is(first, "ROLLBACK"),
       ends = undoes || token_is(first, "COMMIT") || token_is(first, "END");
  if (!ends && !token_is(first, "BEGIN") && !token_is(first, "SAVEPOINT") &&
      !token_is(first, "RELEASE"))
    return false;
  sqlite3_finalize(query_prepare(s->task, "%s", first.start)); // For its syntax.
  if (!task_ok(s->task)) return true;

  if (token_is(first, "SAVEPOINT")) push(s, named(s, last_word(first)));
  else if (token_is(first, "RELEASE") || token_find(first.start, "TO").kind != TOKEN_END)
    unwind_to(s, last_word(first), undoes);
  else if (ends && depth(s)) unwind(s, 0, undoes, false);
  else if (ends)
    fail(f, FAIL_SQL, "cannot %s - no transaction is active", undoes ? "rollback" : "commit");
  else if (depth(s)) fail(f, FAIL_SQL, "cannot start a transaction within a transaction");
  else push(s, (savepoint){.is_begin = true, .line = s->line, .rows = s->task->rows});
  return true;
}

bool script_check_closed(script *s) {
  if (task_ok(s->task) && depth(s))
    fail_at(&s->task->failure, FAIL_TRUNCATED, s->line,
            "the script is cut off: it ends inside the transaction that it began on line %lld",
            (long long)at(s, 0)->line);
  return task_ok(s->task);
}
