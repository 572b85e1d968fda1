#include "running.h"

#include "../../sql/token.h"
#include "enforcement.h"

// Whether SQLite enforces the keys on the change that runs next.
static bool is_enforcing(const keys *k) {
  return k->is_on && (!k->is_postponed || k->phase != FIRST_TRY);
}

bool running_may_defer(keys *k) {
  if (!k->knows_may_defer) k->may_defer |= enforcement_may_defer(k->task);
  k->knows_may_defer = true;
  return k->may_defer;
}

// Whether a violation that SQLite defers counts as tripping. Our own COMMIT would name no line.
static bool watches_pending(keys *k) {
  if (!is_enforcing(k)) return false;
  return k->transaction->is_nested ? k->tries_postponing : running_may_defer(k);
}

static bool check_nothing_pending(task *t) {
  if (!enforcement_has_pending(t->db)) return true;
  t->failure.sqlite_code = SQLITE_CONSTRAINT_FOREIGNKEY;
  return fail(&t->failure, FAIL_CONSTRAINT, KEY_FAILED);
}

static bool may_fail_midway(const change *c) {
  const inserter *in = c->inserter;
  if (in) return c->rows.count > 1 || in->update || !in->facts.is_plain;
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

bool running_as_switched(keys *k, change *c) {
  bool aborts_first = c->looks_for_conflict || is_better_aborting(k, c->inserter);
  if (aborts_first && is_decided_without_conflict(k, c)) return task_ok(k->task);
  return run_whole(k, c, c->inserter);
}

bool running_excuse_missing_table(keys *k, const change *c) {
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
bool running_postponed(keys *k, change *c) {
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
  if (running_as_switched(k, c)) return true;
  if (actions == ACTIONS_NEVER || !running_excuse_missing_table(k, c)) return false;
  enforcement_switch(t->db, false);
  return running_as_switched(k, c);
}

bool running_is_parent_and_child(keys *k, inserter *in) {
  return k->is_on && inserter_parents(in) && inserter_is_parent(in);
}

static bool add_singly(inserter *in, row_run rows) {
  for (size_t i = 0; i < rows.count; i++)
    if (!inserter_add_row(in, rows.first + i * rows.stride) || !check_nothing_pending(in->task))
      return false;
  return true;
}

bool running_together(keys *k, inserter *in, row_run rows) {
  task *t = k->task;
  bool watches = watches_pending(k);
  // Within one statement SQLite only counts violations, so a parent for an old orphan would cancel
  // out a new orphan.
  bool singly = running_is_parent_and_child(k, in);
  // So would an upsert that mends one.
  if (in->tail && k->is_on) singly = inserter_parents(in) || inserter_is_parent(in);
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
