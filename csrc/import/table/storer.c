#include "storer.h"

static const char *const verbs[] = {
    [CONFLICT_FAILS] = "INSERT",
    [CONFLICT_IGNORES] = "INSERT OR IGNORE",
    [CONFLICT_REPLACES] = "INSERT OR REPLACE",
};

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

// Gives the task's failure its line, and skips it if that was asked for.
static void settle_failure(storer *s, int64_t line) {
  task *t = s->task;
  if (task_ok(t) || t->failure.code == FAIL_ABORTED) return;
  t->failure.line = line;
  if (s->attempts->skips && !transaction_is_lost(s->keys.transaction)) task_skip_failure(t);
}

static void store_row(void *context, const value *record) {
  storer *s = context;
  const value *row = record + 1;
  change c = {.number = s->number,
              .line = record->integer,
              .record = record,
              .table = s->target->name,
              .is_insert = true,
              .inserter = &s->inserter,
              .rows = {row, 1, 0},
              .looks_for_conflict = replacements_matter(&s->replacements, row)};
  if (keys_apply(&s->keys, &c) == CHANGE_MADE) {
    s->offered++;
    invented_keys_note(s->invented_keys, s->task->db, row, sqlite3_changes64(s->task->db));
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

// Tries the rows in one statement. False if they must go one by one.
static bool store_together(storer *s, row_run rows) {
  task *t = s->task;
  if (!rows.count || !invented_keys_inspect_run(s->invented_keys, rows)) return false;
  bool conflicts_matter = false;
  for (size_t i = 0; i < rows.count && !conflicts_matter; i++)
    conflicts_matter = replacements_matter(&s->replacements, rows.first + i * rows.stride);
  inserter *in = conflicts_matter ? inserter_aborting(&s->inserter) : &s->inserter;
  int64_t rows_before = t->rows;
  if (!task_ok(t) || !keys_try_run(&s->keys, in, rows, s->number)) return false;
  invented_keys_note(s->invented_keys, t->db, rows.first, t->rows - rows_before);
  s->offered += (int64_t)rows.count;
  s->number += (int64_t)rows.count;
  return true;
}

static void store_batch(storer *s, const batch *b) {
  task *t = s->task;
  arena defaults = {0};
  fill_defaults(s, b, &defaults);
  value *record = batch_values(b), *end = record + batch_count(b);
  // The records before the first rejected one are all of one size.
  row_run rows = {record + 1, 0, (size_t)s->shaper->width + 1};
  for (const value *r = record; r < end && !r->flags; r += rows.stride) rows.count++;
  if (store_together(s, rows)) record += rows.count * rows.stride;
  for (; record < end && !t->failure.code && !shared_load(&t->cancelled);
       record = record_next(record)) {
    store_record(s, record);
    s->number++;
  }
  arena_free(&defaults);
}

void storer_run(storer *s, const transaction *x) {
  task *t = s->target->task;
  s->task = t;
  prepare_inserter(s);
  replacements_begin(&s->replacements, s->shaper,
                     s->target->options->on_conflict == CONFLICT_REPLACES);
  invented_keys_begin(s->invented_keys, place_of_rowid(s));
  s->keys =
      (keys){.attempts = s->attempts, .transaction = x, .run_again = store_held_row, .owner = s};
  keys_begin(&s->keys);
  keys_expect_table(&s->keys, &s->inserter, !s->target->exists);

  feed rows = shaper_feed(s->shaper);
  for (const batch *b; (b = feed_next(&rows, t));) store_batch(s, b);
  feed_stop(&rows);
  bool is_in_vain = s->invented_keys->has_clash || s->shaper->converter.needs_survey;
  if (!is_in_vain) keys_finish(&s->keys);
  if (task_ok(t) && is_in_vain) attempts_ask_for_another(s->attempts);
  inserter_close(&s->inserter);

  // SQLite does not count what a view's trigger does.
  if (s->target->is_view) shared_store(&t->rows, s->offered);
  if (s->offered > t->rows)
    task_warn(t, "ROWS_IGNORED", 0, "rows that broke a constraint were left out (%lld)",
              (long long)(s->offered - t->rows));
}

void storer_end(storer *s) {
  if (s->task) keys_end(&s->keys);
}
