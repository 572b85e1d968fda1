#include "keys.h"

#include "enforcement.h"
#include "orphans.h"
#include "running.h"

void keys_begin(keys *k) {
  k->task = k->undo.task = k->attempts->ledger.task;
  k->backlog.ledger = &k->attempts->ledger;
  k->was_on = k->is_on = enforcement_switch(k->task->db, -1);
}

static void read_deferring(keys *k) {
  if (k->knows_deferring) return;
  k->was_deferring = k->is_deferring = query_integer(k->task, "PRAGMA defer_foreign_keys");
  k->knows_deferring = task_ok(k->task);
}

static bool postpone(keys *k, int64_t line) {
  ledger *l = &k->attempts->ledger;
  read_deferring(k);
  ledger_query(l, "DELETE FROM origins", LEDGER_NO_ARGUMENTS);
  orphans_note_old(l, !k->is_one_table);
  if (!task_ok(k->task)) return false;
  k->is_postponed = true;
  k->postponed_line = line;
  enforcement_defer(k->task, true);
  return task_ok(k->task);
}

bool keys_postpone(keys *k) {
  k->has_lost_parents = true;
  return k->is_postponed || postpone(k, 0);
}

// Nothing was pending when the postponing began, so all that SQLite forgets here is ours.
static void enforce_again(keys *k) {
  enforcement_defer(k->task, false);
  if (k->is_deferring) enforcement_defer(k->task, true);
  enforcement_switch(k->task->db, k->is_on);
}

void keys_resume(keys *k) {
  if (k->is_postponed) enforce_again(k);
  k->is_postponed = false;
}

void keys_resume_if_sound(keys *k) {
  if (k->is_postponed && !orphans_find_new(&k->attempts->ledger)) keys_resume(k);
}

void keys_postpone_again(keys *k) {
  if (k->is_postponed || !k->is_on) return;
  k->is_postponed = true;
  enforcement_defer(k->task, true);
}

// Whether what is still to come could give a row its parent.
static bool may_be_mended(keys *k, const change *c) {
  if (!k->is_one_table) return true;
  failure *f = &k->task->failure;
  failure cause = *f;
  failure_clear(f);
  const char *parents = inserter_parents(c->inserter);
  bool may = inserter_is_parent(c->inserter) || !inserter_is_plain(c->inserter);
  if (!task_ok(k->task)) return false;
  *f = cause;
  if (!may && parents) failure_append(f, ": a row of %s has no parent in %s", c->table, parents);
  return may;
}

// Clears the task's failure if it may come from the order of the input alone.
static bool excuse(keys *k, const change *c) {
  failure *f = &k->task->failure;
  if (transaction_is_lost(k->transaction)) return false;
  // RESTRICT has the result code of a trigger, and without memory SQLite loses its message.
  bool is_key = f->sqlite_code == SQLITE_CONSTRAINT_FOREIGNKEY || !strcmp(f->message, KEY_FAILED);
  if (f->code != FAIL_CONSTRAINT || !is_key) return running_excuse_missing_table(k, c);
  if (!may_be_mended(k, c)) return false;
  failure_clear(f);
  return true;
}

static change_result result_of(bool is_made) { return is_made ? CHANGE_MADE : CHANGE_FAILED; }

static change_result hold_back(keys *k, const change *c) {
  backlog_add(&k->backlog, c->number, c->record);
  return task_ok(k->task) ? CHANGE_HELD : CHANGE_FAILED;
}

static change_result retry(keys *k, change *c) {
  if (running_as_switched(k, c)) {
    if (!k->reordered++ || c->line < k->first_reordered_line) k->first_reordered_line = c->line;
    return CHANGE_MADE;
  }
  k->trips_again = k->phase == RETRY && excuse(k, c);
  return k->trips_again ? CHANGE_HELD : CHANGE_FAILED;
}

change_result keys_apply(keys *k, change *c) {
  if (!k->is_on) return result_of(running_as_switched(k, c));
  if (k->phase != FIRST_TRY) return retry(k, c);
  if (c->record && attempts_suspect(k->attempts, c->number)) return hold_back(k, c);
  if (k->has_lost_parents && k->attempts->holds_all_back) return hold_back(k, c);
  if (k->is_postponed) return result_of(running_postponed(k, c));
  if (running_as_switched(k, c)) return CHANGE_MADE;

  bool must_hold = k->attempts->holds_all_back || enforcement_has_pending(k->task->db);
  if ((must_hold && !c->record) || !excuse(k, c)) return CHANGE_FAILED;
  if (must_hold) return hold_back(k, c);
  return result_of(postpone(k, c->line) && running_postponed(k, c));
}

void keys_expect_table(keys *k, inserter *in, bool is_new) {
  k->is_one_table = true;
  k->knows_may_defer = is_new;
  if (is_new || !k->is_on || !k->transaction->is_nested || k->attempts->leaves_deferred) return;
  read_deferring(k);
  // SQLite's own deferring would take quadratic time, should the table's rows refer to later ones.
  k->tries_postponing = (k->is_deferring || running_may_defer(k)) &&
                        !enforcement_has_pending(k->task->db) && running_is_parent_and_child(k, in);
}

bool keys_try_run(keys *k, inserter *in, row_run rows, int64_t first_number) {
  attempts_suspect(k->attempts, first_number);
  bool has_suspect = k->attempts->next_suspect < first_number + (int64_t)rows.count;
  if (k->is_postponed || has_suspect || !inserter_may_merge(in, rows.count)) return false;
  return running_together(k, in, rows);
}

static bool offer_again(void *context, const value *record) {
  keys *k = context;
  k->trips_again = false;
  k->run_again(k->owner, record);
  return !k->trips_again;
}

void keys_settle(keys *k) {
  if (!k->backlog.count || k->phase != FIRST_TRY || !task_ok(k->task)) return;
  if (k->is_postponed) enforce_again(k);
  // To and fro, so that a chain of any length resolves in one pass, whichever way it points.
  k->phase = RETRY;
  bool backwards = false;
  while (backlog_visit(&k->backlog, backwards, offer_again, k)) backwards = !backwards;
  k->phase = LAST_TRY;
  backlog_visit(&k->backlog, false, offer_again, k);
  k->phase = FIRST_TRY;
  if (k->is_postponed) enforcement_defer(k->task, true);
}

// No line is at fault for a row that the input lacks.
static void blame_lost_parent(keys *k) {
  failure *f = &k->task->failure;
  if (f->code != FAIL_CONSTRAINT) return;
  f->line = 0;
  failure_append(f, "; the option ifExists removed it, and the input did not bring it back");
}

static void verify(keys *k) {
  if (!k->is_postponed) return;
  bool has_orphans = orphans_find_new(&k->attempts->ledger);
  if (has_orphans && k->tries_postponing) {
    k->attempts->leaves_deferred = true;
    attempts_ask_for_another(k->attempts);
  } else if (has_orphans) {
    attempts_blame(k->attempts, k->postponed_line, k->is_one_table && !k->has_lost_parents);
    if (k->has_lost_parents && k->attempts->blamed_number < 0) blame_lost_parent(k);
  }
  keys_resume(k);
}

void keys_finish(keys *k) {
  // Those rows are the parents that the verdict will look for.
  if (k->has_lost_parents && k->attempts->holds_all_back) keys_settle(k);
  verify(k);
  keys_settle(k);
  if (k->attempts->ledger.store.db) task_sort_skipped(k->task);
  if (!k->attempts->skips && k->attempts->verdict.code)
    fail_with(&k->task->failure, &k->attempts->verdict);
  if (k->reordered)
    task_warn(k->task, "ROWS_REORDERED", k->first_reordered_line,
              "rows were stored after later ones, once their parents were there (%lld)",
              (long long)k->reordered);
}

void keys_end(keys *k) {
  task *t = k->task;
  if (t->failure.code && k->knows_deferring && !enforcement_has_pending(t->db))
    enforcement_defer(t, k->was_deferring);
  enforcement_switch(t->db, k->was_on);
  undo_close(&k->undo);
}

void keys_set(keys *k, bool on) {
  if (on == k->is_on) return;
  verify(k);
  k->is_on = enforcement_switch(k->task->db, on);
}

bool keys_set_deferring(keys *k, bool defers) {
  // In a transaction of our own, the keys have until its end in any case.
  if (!k->transaction->is_nested) return true;
  read_deferring(k);
  if (defers == k->is_deferring) return true;
  if (!k->is_postponed && !defers && enforcement_has_pending(k->task->db)) return false;
  k->is_deferring = defers;
  if (!k->is_postponed) enforcement_defer(k->task, defers);
  return true;
}
