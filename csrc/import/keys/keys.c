#include "keys.h"

#include "../../sql/token.h"
#include "enforcement.h"
#include "orphans.h"

#define KEY_FAILED "FOREIGN KEY constraint failed"

void keys_begin(keys *k) {
  k->task = k->undo.task = k->attempts->ledger.task;
  k->backlog.ledger = &k->attempts->ledger;
  k->was_on = k->is_on = enforcement_switch(k->task->db, -1);
}

// Whether SQLite enforces the keys on the change that runs next.
static bool is_enforcing(const keys *k) {
  return k->is_on && (!k->is_postponed || k->phase != FIRST_TRY);
}

static bool may_defer(keys *k) {
  if (!k->knows_may_defer) k->may_defer |= enforcement_may_defer(k->task);
  k->knows_may_defer = true;
  return k->may_defer;
}

// Whether a violation that SQLite defers counts as tripping. Our own COMMIT would name no line.
static bool watches_pending(keys *k) {
  if (!is_enforcing(k)) return false;
  return k->transaction->is_nested ? k->tries_postponing : may_defer(k);
}

static bool check_nothing_pending(task *t) {
  if (!enforcement_has_pending(t->db)) return true;
  t->failure.sqlite_code = SQLITE_CONSTRAINT_FOREIGNKEY;
  return fail(&t->failure, FAIL_CONSTRAINT, KEY_FAILED);
}

static bool may_fail_midway(const change *c) {
  if (c->inserter) return c->rows.count > 1 || !c->inserter->facts.is_plain;
  token first = token_at(c->sql);
  return !token_is(first, "CREATE") && !token_is(first, "SELECT");
}

// The rowid of the one row that a change has just added, if that is known.
static value added_rowid(sqlite3 *db, const change *c, int64_t rowid_before) {
  if (!c->is_insert || !c->record || sqlite3_changes64(db) != 1) return value_null();
  int64_t rowid = sqlite3_last_insert_rowid(db);
  // An upsert that updates leaves the rowid of an earlier statement.
  bool is_stale =
      !c->inserter && rowid == rowid_before && token_find(c->sql, "UPDATE").kind != TOKEN_END;
  return is_stale ? value_null() : value_integer(rowid);
}

// With postponed keys, each row of a statement is noted, so that an orphan leads back to its line.
static bool run_and_note(keys *k, const change *c, inserter *in) {
  task *t = k->task;
  change part = *c;
  part.rows.count = 1;
  for (size_t i = 0; i < (in ? c->rows.count : 1); i++) {
    if (i) part.rows.first += c->rows.stride;
    int64_t rowid_before = sqlite3_last_insert_rowid(t->db);
    if (!change_run(t, &part, in)) return false;
    value rowid = added_rowid(t->db, c, rowid_before);
    attempts_note_origin(k->attempts, c->table, rowid, c->number, c->line);
  }
  return task_ok(t);
}

static bool run_whole(keys *k, const change *c, inserter *in) {
  task *t = k->task;
  bool watches = watches_pending(k);
  bool is_noted = k->is_on && !is_enforcing(k);
  // A statement that is run row by row may be run again after a conflict.
  bool may_go_on = k->attempts->skips || (is_noted && in != c->inserter && c->rows.count > 1);
  bool needs_undo = watches || (may_go_on && may_fail_midway(c));
  if (needs_undo && !undo_begin(&k->undo)) return false;
  bool is_made = is_noted ? run_and_note(k, c, in) : change_run(t, c, in);
  if (is_made && watches) is_made = check_nothing_pending(t);
  if (needs_undo) undo_end(&k->undo, is_made);
  return task_ok(t);
}

static bool is_duplicate(const failure *f) {
  return f->sqlite_code == SQLITE_CONSTRAINT_PRIMARYKEY ||
         f->sqlite_code == SQLITE_CONSTRAINT_UNIQUE || f->sqlite_code == SQLITE_CONSTRAINT_ROWID;
}

// Runs parsed rows with OR ABORT. Returns false, and no failure, if they broke a constraint that
// their own statement may resolve in another way.
static bool is_decided_without_conflict(keys *k, change *c) {
  failure *f = &k->task->failure;
  inserter *aborting = inserter_aborting(c->inserter);
  if (!aborting || run_whole(k, c, aborting)) return true;
  c->met_conflict = is_duplicate(f);
  bool is_conflict = c->met_conflict || f->sqlite_code == SQLITE_CONSTRAINT_NOTNULL ||
                     f->sqlite_code == SQLITE_CONSTRAINT_CHECK;
  if (!is_conflict || f->code != FAIL_CONSTRAINT) return true;
  failure_clear(f);
  return false;
}

// In a REPLACE, SQLite only counts violations, and misses some. In a plain INSERT it is exact.
static bool is_better_aborting(keys *k, inserter *in) {
  return in && is_enforcing(k) && inserter_parents(in) && inserter_replaces(in);
}

static bool run_as_switched(keys *k, change *c) {
  bool aborts_first = c->looks_for_conflict || is_better_aborting(k, c->inserter);
  if (aborts_first && is_decided_without_conflict(k, c)) return task_ok(k->task);
  return run_whole(k, c, c->inserter);
}

// Clears the task's failure if it is that the change compiles only without keys.
static bool excuse_missing_table(keys *k, const change *c) {
  failure *f = &k->task->failure;
  bool is_mismatch = f->code == FAIL_SQL && strstr(f->message, "foreign key mismatch");
  if (f->code != FAIL_NO_SUCH_TABLE && !is_mismatch) return false;
  failure cause = *f;
  failure_clear(f);
  return enforcement_lacks_parent_table(k->task, c) || fail_with(f, &cause);
}

// While a violation is pending, SQLite scans the children of every row that is inserted, which
// takes quadratic time without an index. So an INSERT runs without keys unless it may set off an
// action.
static bool run_postponed(keys *k, change *c) {
  task *t = k->task;
  key_actions actions = c->inserter ? c->inserter->facts.actions : ACTIONS_UNKNOWN;
  if (!c->is_insert) actions = ACTIONS_ALWAYS;
  if (actions == ACTIONS_UNKNOWN) actions = enforcement_actions(t, c);
  if (c->inserter) c->inserter->facts.actions = actions;
  if (!task_ok(t)) return false;

  enforcement_switch(t->db, actions == ACTIONS_ALWAYS);
  if (actions == ACTIONS_ON_CONFLICT) {
    if (is_decided_without_conflict(k, c)) return task_ok(t);
    enforcement_switch(t->db, true);
    return run_whole(k, c, c->inserter);
  }
  if (run_as_switched(k, c)) return true;
  if (actions == ACTIONS_NEVER || !excuse_missing_table(k, c)) return false;
  enforcement_switch(t->db, false);
  return run_as_switched(k, c);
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
  // By its message, because RESTRICT has the result code of a trigger.
  if (f->code != FAIL_CONSTRAINT || strcmp(f->message, KEY_FAILED))
    return excuse_missing_table(k, c);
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
  if (run_as_switched(k, c)) {
    if (!k->reordered++ || c->line < k->first_reordered_line) k->first_reordered_line = c->line;
    return CHANGE_MADE;
  }
  k->trips_again = k->phase == RETRY && excuse(k, c);
  return k->trips_again ? CHANGE_HELD : CHANGE_FAILED;
}

change_result keys_apply(keys *k, change *c) {
  if (!k->is_on) return result_of(run_as_switched(k, c));
  if (k->phase != FIRST_TRY) return retry(k, c);
  if (c->record && attempts_suspect(k->attempts, c->number)) return hold_back(k, c);
  if (k->is_postponed) return result_of(run_postponed(k, c));
  if (run_as_switched(k, c)) return CHANGE_MADE;

  bool must_hold = k->attempts->holds_all_back || enforcement_has_pending(k->task->db);
  if ((must_hold && !c->record) || !excuse(k, c)) return CHANGE_FAILED;
  if (must_hold) return hold_back(k, c);
  return result_of(postpone(k, c->line) && run_postponed(k, c));
}

static bool is_parent_and_child(keys *k, inserter *in) {
  return k->is_on && inserter_parents(in) && inserter_is_parent(in);
}

void keys_expect_table(keys *k, inserter *in, bool is_new) {
  k->is_one_table = true;
  k->knows_may_defer = is_new;
  if (is_new || !k->is_on || !k->transaction->is_nested || k->attempts->leaves_deferred) return;
  read_deferring(k);
  // SQLite's own deferring would take quadratic time, should the table's rows refer to later ones.
  k->tries_postponing = (k->is_deferring || may_defer(k)) &&
                        !enforcement_has_pending(k->task->db) && is_parent_and_child(k, in);
}

static bool add_singly(inserter *in, row_run rows) {
  for (size_t i = 0; i < rows.count; i++)
    if (!inserter_add_row(in, rows.first + i * rows.stride) || !check_nothing_pending(in->task))
      return false;
  return true;
}

bool keys_try_run(keys *k, inserter *in, row_run rows, int64_t first_number) {
  task *t = k->task;
  attempts_suspect(k->attempts, first_number);
  bool has_suspect = k->attempts->next_suspect < first_number + (int64_t)rows.count;
  if (k->is_postponed || has_suspect || !inserter_may_merge(in, rows.count)) return false;
  bool watches = watches_pending(k);
  // Within one statement SQLite only counts violations, so a parent for an old orphan would cancel
  // out a new orphan.
  bool singly = is_parent_and_child(k, in);
  // Rows one by one gain only if they share the savepoint that each would need.
  if (singly && !watches) return false;
  if (singly && is_better_aborting(k, in)) in = inserter_aborting(in);
  if (!task_ok(t)) return false;
  bool needs_undo = watches || k->attempts->skips;
  if (needs_undo && !undo_begin(&k->undo)) return false;
  bool is_made = singly ? add_singly(in, rows) : inserter_add_together(in, rows);
  if (is_made && watches) is_made = check_nothing_pending(t);
  if (needs_undo) undo_end(&k->undo, is_made);
  if (is_made) return task_ok(t);

  // A lowered limit may refuse the larger statement alone. The rows one by one find the true cause.
  if (t->failure.code != FAIL_CONSTRAINT) in->facts.refuses_merging = true;
  if (failure_is_local(&t->failure) && !transaction_is_lost(k->transaction))
    failure_clear(&t->failure);
  return false;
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

static void verify(keys *k) {
  if (!k->is_postponed) return;
  bool has_orphans = orphans_find_new(&k->attempts->ledger);
  if (has_orphans && k->tries_postponing) {
    k->attempts->leaves_deferred = true;
    attempts_ask_for_another(k->attempts);
  } else if (has_orphans) attempts_blame(k->attempts, k->postponed_line, k->is_one_table);
  keys_resume(k);
}

void keys_finish(keys *k) {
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
