#include "storer.h"

#include "../lacking.h"

#include "preview.h"

#define NO_ROWID INT64_MIN // SQLite never invents it.

static const char *const verbs[] = {
    [CONFLICT_FAILS] = "INSERT",
    [CONFLICT_IGNORES] = "INSERT OR IGNORE",
    [CONFLICT_REPLACES] = "INSERT OR REPLACE",
    [CONFLICT_UPDATES] = "INSERT",
};

void storer_init(storer *s, target *to, shaper *rows, table_part *part, group *g) {
  s->task = to->task;
  s->target = to;
  s->shaper = rows;
  s->part = part;
  s->group = g;
  s->keys = &g->keys;
  s->invented_keys = &part->invented_keys;
  s->indexing.late = (late_indexes){.target = to, .group = g};
  s->updates = part->options.on_conflict == CONFLICT_UPDATES;
}

static void prepare_inserter(storer *s) {
  const target *to = s->target;
  buffer head = {0};
  buffer_format(&head, "%s INTO \"%w\".\"%w\"", verbs[to->options->on_conflict], to->schema,
                to->name);
  for (int i = 0; i < s->shaper->width; i++)
    buffer_format(&head, "%c\"%w\"", i ? ',' : '(', to->names[s->shaper->columns[i]]);
  buffer_append_text(&head, ")");
  s->inserter = (inserter){.task = s->task,
                           .head = arena_take(&s->task->memory, &head),
                           .schema = to->schema,
                           .table = to->name,
                           .columns = s->shaper->width};
}

static int place_of_rowid(const storer *s) {
  for (int place = 0; place < s->shaper->width; place++)
    if (s->shaper->columns[place] == s->target->rowid_column) return place;
  return -1;
}

static void fill_defaults(storer *s, const batch *b, arena *memory) {
  if (s->shaper->reader->has_fixed_columns) return; // No field is absent.
  for (int place = 0; place < s->shaper->width; place++) {
    int column = s->shaper->columns[place];
    // SQLite ignores the default of an INTEGER PRIMARY KEY.
    if (!s->target->columns[column].default_sql || column == s->target->rowid_column) continue;
    FOR_EACH_RECORD (record, b) {
      value *v = record + 1 + place;
      if (record->flags || !(v->flags & FIELD_ABSENT)) continue;
      target_default(s->target, column, memory, v);
      v->flags = FIELD_ABSENT;
    }
  }
}

static void advise_on_duplicate(const storer *s) {
  failure *f = &s->task->failure;
  bool is_duplicate =
      f->sqlite_code == SQLITE_CONSTRAINT_PRIMARYKEY || f->sqlite_code == SQLITE_CONSTRAINT_UNIQUE;
  if (is_duplicate && s->target->options->on_conflict == CONFLICT_FAILS && !s->part->options.skips)
    failure_append(f, "; to update the row that has this key, set onConflict to 'update'");
}

// Gives the task's failure its line, and skips it if that was asked for.
static void settle_failure(storer *s, int64_t line) {
  task *t = s->task;
  if (task_ok(t) || t->failure.code == FAIL_ABORTED) return;
  t->failure.line = line;
  advise_on_duplicate(s);
  if (lacks_collation(&t->failure) || lacks_function(&t->failure)) return; // No row would fit.
  if (s->group->attempts->skips && !transaction_is_lost(s->keys->transaction)) task_skip_failure(t);
}

// Returns whether the row was stored. An upsert that updates leaves the last rowid as it was, so
// there that is first set to one which tells so.
static bool apply(storer *s, change *c, int64_t *inserted) {
  sqlite3 *db = s->task->db;
  int64_t rowid_before = sqlite3_last_insert_rowid(db);
  if (s->updates) sqlite3_set_last_insert_rowid(db, NO_ROWID);
  bool is_made = keys_apply(s->keys, c) == CHANGE_MADE;
  *inserted = sqlite3_changes64(db);
  if (s->updates && sqlite3_last_insert_rowid(db) == NO_ROWID) {
    sqlite3_set_last_insert_rowid(db, rowid_before);
    *inserted = 0;
  }
  return is_made;
}

static inserter *inserter_for(storer *s, const value *row) {
  if (s->updates) return upsert_inserter(&s->upsert, row);
  // A row that was held back runs with the keys on, where to replace another would set off actions.
  if (s->spares_children && s->keys->phase != FIRST_TRY) return inserter_aborting(&s->inserter);
  return &s->inserter;
}

static void store_row(storer *s, const value *record) {
  const value *row = record + 1;
  change c = {.number = s->group->next_number,
              .line = record->integer,
              .record = record,
              .table = s->target->name,
              .is_insert = true,
              .inserter = inserter_for(s, row),
              .rows = {row, 1, 0},
              .looks_for_conflict = replacements_matter(&s->replacements, row)};
  int64_t inserted;
  if (task_ok(s->task) && apply(s, &c, &inserted)) {
    s->offered++;
    invented_keys_note(s->invented_keys, s->task->db, row, inserted);
    if (c.met_conflict && c.looks_for_conflict) replacements_note(&s->replacements, row, c.line);
  }
  settle_failure(s, c.line);
}

// While a row was held back, SQLite may have given its key to another.
static void store_held_row(void *context, const value *record) {
  storer *s = context;
  invented_keys_inspect_again(s->invented_keys, record + 1);
  if (!s->invented_keys->has_clash) store_row(s, record);
}

static void store_record(storer *s, value *record) {
  task *t = s->task;
  if (record->flags) fail(&t->failure, (failure_code)record->flags, "%s", record[1].bytes);
  else invented_keys_inspect(s->invented_keys, t, record + 1);
  if (t->failure.code) settle_failure(s, record->integer);
  else if (!s->invented_keys->has_clash) store_row(s, record);
}

// An upsert, or a row whose keys may be deferred, takes several statements by itself.
static bool is_faster_singly(const storer *s) {
  return s->indexing.is_scattered && !s->updates && !s->keys->may_defer;
}

// Tries the rows in one statement. False if they must go one by one.
static bool store_together(storer *s, row_run rows) {
  task *t = s->task;
  if (is_faster_singly(s)) return false;
  if (!rows.count || !invented_keys_inspect_run(s->invented_keys, rows)) return false;
  bool conflicts_matter = false;
  for (size_t i = 0; i < rows.count && !conflicts_matter; i++)
    conflicts_matter = replacements_matter(&s->replacements, rows.first + i * rows.stride);
  inserter *in = conflicts_matter ? inserter_aborting(&s->inserter) : &s->inserter;
  if (s->updates) in = upsert_run_inserter(&s->upsert, rows);
  int64_t rows_before = t->rows;
  if (!task_ok(t) || !in || !keys_try_run(s->keys, in, rows, s->group->next_number)) return false;
  invented_keys_note(s->invented_keys, t->db, rows.first, t->rows - rows_before);
  s->offered += (int64_t)rows.count;
  s->group->next_number += (int64_t)rows.count;
  return true;
}

static bool has_field(const storer *s, const batch *b) {
  FOR_EACH_RECORD (record, b)
    for (int place = 0; !record->flags && place < s->shaper->width; place++)
      if (!(record[1 + place].flags & FIELD_ABSENT)) return true;
  return false;
}

static void store_batch(storer *s, const batch *b) {
  task *t = s->task;
  arena defaults = {0};
  s->has_met_field = s->has_met_field || has_field(s, b);
  fill_defaults(s, b, &defaults);
  value *record = batch_values(b), *end = record + batch_count(b);
  for (const value *r = record; s->group->transaction.is_rehearsal && r < end; r = record_next(r))
    if (!r->flags) preview_add(s->part->report, s->shaper, r + 1);
  // The records before the first rejected one are all of one size.
  row_run rows = {record + 1, 0, (size_t)s->shaper->width + 1};
  for (const value *r = record; r < end && !r->flags; r += rows.stride) rows.count++;
  if (store_together(s, rows)) record += rows.count * rows.stride;
  for (; record < end && !t->failure.code && !shared_load(&t->cancelled);
       record = record_next(record)) {
    store_record(s, record);
    s->group->next_number++;
  }
  arena_free(&defaults);
}

// In a refresh, a row that replaces an earlier one of the input must leave the children alone.
static void spare_children(storer *s) {
  s->spares_children = s->part->cleared_schema && s->keys->is_postponed && s->replacements.children;
  if (!s->spares_children) return;
  s->inserter.facts.actions = ACTIONS_NEVER;
  s->replacements.watches_children = false;
}

static void begin(storer *s) {
  const target *to = s->target;
  prepare_inserter(s);
  if (s->updates) upsert_begin(&s->upsert, s->shaper, &s->inserter);
  else
    replacements_begin(&s->replacements, s->shaper, to->options->on_conflict == CONFLICT_REPLACES,
                       s->group);
  spare_children(s);
  invented_keys_begin(s->invented_keys, place_of_rowid(s));
  s->keys->run_again = store_held_row;
  s->keys->owner = s;
  if (s->group->is_one_table) keys_expect_table(s->keys, &s->inserter, !to->exists);
}

// Rows that are held back need this storer, so they cannot wait for a later part.
static void finish(storer *s) {
  bool is_in_vain = s->invented_keys->has_clash || s->shaper->converter.needs_survey;
  if (!is_in_vain && s->group->is_one_table) keys_finish(s->keys);
  else if (!is_in_vain) keys_settle(s->keys);
  is_in_vain |= s->invented_keys->has_clash;
  if (task_ok(s->task) && is_in_vain) attempts_ask_for_another(s->group->attempts);
  if (s->updates) upsert_end(&s->upsert, s->offered > 0);
  inserter_close(&s->inserter);
}

void storer_run(storer *s) {
  task *t = s->task;
  int64_t rows_before = t->rows;
  begin(s);
  feed rows = shaper_feed(s->shaper);
  for (const batch *b; (b = feed_next(&rows, t));) {
    store_batch(s, b);
    indexing_adapt(&s->indexing, &s->inserter, s->group->next_number - s->part->first_number);
  }
  feed_stop(&rows);
  indexing_end(&s->indexing);
  finish(s);

  // SQLite does not count what a view's trigger does.
  if (s->target->is_view) shared_store(&t->rows, rows_before + s->offered);
  int64_t stored = t->rows - rows_before;
  s->part->report->rows = stored;
  if (s->offered > stored)
    task_warn(t, "ROWS_IGNORED", 0, "rows that broke a constraint were left out (%lld)",
              (long long)(s->offered - stored));
}
