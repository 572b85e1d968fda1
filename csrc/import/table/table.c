#include "table.h"

#include "clearing.h"
#include "loader.h"
#include "order.h"

// One attempt at all parts.
typedef struct attempt {
  struct task *task;
  const table_import *import;
  table_part **ordered;
  struct group group;
} attempt;

static void clear_table(attempt *a, table_part *part) {
  part->cleared_schema = NULL;
  if (part->options.if_exists == EXISTS_APPEND) return;
  target to = {.task = a->task, .options = &part->options};
  if (!target_find(&to, NULL)) return;
  if (a->group.is_one_table) a->group.transaction.schema = to.schema;
  if (!to.exists || !group_begin(&a->group)) return;
  part->cleared_names = to.names;
  part->cleared_count = to.count;
  if (clearing_run(&to, &a->group)) part->cleared_schema = to.schema;
}

static bool begin_several(attempt *a) {
  const table_import *import = a->import;
  if (!transaction_begin(&a->group.transaction)) return false;
  if (import->prelude) import->prelude(import->context);
  if (!group_begin(&a->group)) return false;
  return !a->group.keys.is_on || order_parts(a->task, import->parts, import->count, a->ordered);
}

// The keys are judged after the last part, so the record that they blame has to lead to its own.
static void blame_part(const attempt *a) {
  int64_t number = a->group.attempts->blamed_number;
  for (size_t i = 0; i < a->import->count && a->ordered[i]->first_number <= number; i++)
    shared_store(&a->task->part, a->ordered[i]->position);
}

static void load_all(attempt *a) {
  task *t = a->task;
  size_t count = a->import->count;
  int64_t earlier_bytes = 0;
  for (size_t i = 0; i < count; i++) a->ordered[i] = a->import->parts + i;
  if (!a->group.is_one_table && !begin_several(a)) return;
  // All before the first row, because several parts may fill one table.
  for (size_t i = 0; i < count && task_continue(t); i++) {
    shared_store(&t->part, a->ordered[i]->position);
    clear_table(a, a->ordered[i]);
  }
  for (size_t i = 0; i < count && task_continue(t); i++) {
    shared_store(&t->part, a->ordered[i]->position);
    a->ordered[i]->first_number = a->group.next_number;
    shared_store(&t->earlier_bytes, earlier_bytes);
    shared_store(&t->bytes, 0);
    loader_run(t, a->ordered[i], &a->group);
    earlier_bytes += a->ordered[i]->report->bytes;
  }
  if (!task_ok(t) || a->group.is_one_table) return;
  shared_store(&t->part, 0);
  keys_finish(&a->group.keys);
  if (!task_ok(t)) blame_part(a);
}

bool table_import_run(task *t, const table_import *import) {
  for (size_t i = 0; i < import->count; i++)
    table_options_read(&import->parts[i].options, t, import->parts[i].given);
  table_part **ordered = arena_alloc(&t->memory, sizeof *ordered * import->count);
  if (!task_ok(t)) return false;
  attempts tries;
  attempts_begin(&tries, t, import->skips);
  do {
    attempt a = {.task = t, .import = import, .ordered = ordered};
    a.group.attempts = &tries;
    a.group.is_one_table = import->count == 1 && !import->prelude;
    a.group.transaction = (transaction){.task = t, .is_rehearsal = import->is_dry_run};
    load_all(&a);
    group_end(&a.group);
  } while (attempts_start_over(&tries));
  attempts_end(&tries);
  return !t->failure.code;
}
