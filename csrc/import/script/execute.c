#include "execute.h"

#include "like.h"
#include "savepoints.h"

static bool check_may_write(script *s) {
  failure *f = &s->task->failure;
  if (s->after.is_query_only)
    return fail(f, FAIL_READONLY, "the script writes after its PRAGMA query_only");
  if (!s->after.copy_line) return true;
  return fail(f, FAIL_UNSUPPORTED,
              "the VACUUM INTO on line %lld can only run after the import, and would copy this "
              "change too; run it apart, or call saveDatabase",
              (long long)s->after.copy_line);
}

bool script_begin_writing(script *s) { return check_may_write(s) && script_open_transaction(s); }

bool script_execute(script *s, const statement *parsed) {
  bool only_reads = token_is(parsed->first, "SELECT") || token_is(parsed->first, "ATTACH");
  if (!script_check_like(s, parsed)) return false;
  bool is_open = only_reads ? script_open_transaction(s) : script_begin_writing(s);
  if (!is_open) return false;
  arena names = {0};
  change c = {.number = s->number,
              .line = s->line,
              .record = s->holdable,
              .table = token_text(&names, parsed->table),
              .is_insert = parsed->verb == VERB_INSERT,
              .sql = parsed->first.start};
  s->task->memory.failed |= names.failed;
  if (task_ok(s->task)) keys_apply(&s->keys, &c);
  arena_free(&names);
  return task_ok(s->task);
}
