#include "backlog.h"

// A stored record is its header and values as they lie in memory, and then each value's bytes.

void backlog_add(backlog *b, int64_t number, const value *record) {
  buffer stored = {0};
  buffer_append(&stored, record, (record->size + 1) * sizeof *record);
  for (const value *v = record + 1; v < record_next(record); v++)
    if (value_has_bytes(v)) buffer_append(&stored, v->bytes, v->size);
  if (stored.failed) fail_memory(&b->ledger->task->failure);
  value bytes = {.type = VALUE_BLOB, .size = (uint32_t)stored.size, .bytes = stored.data};
  ledger_query(b->ledger, "INSERT INTO held VALUES(?, ?)",
               LEDGER_ARGUMENTS(value_integer(number), bytes));
  buffer_free(&stored);
  b->count++;
}

// Returns the record, which lives in `copy`, or NULL without memory.
static const value *load_record(sqlite3_stmt *row, buffer *copy) {
  const void *stored = sqlite3_column_blob(row, 1);
  copy->size = 0;
  if (stored) buffer_append(copy, stored, (size_t)sqlite3_column_bytes(row, 1));
  if (!stored || copy->failed) return NULL;
  value *record = buffer_items(copy, value);
  const char *bytes = (const char *)record_next(record);
  for (value *v = record + 1; v < record_next(record); v++) {
    if (!value_has_bytes(v)) continue;
    v->bytes = bytes;
    bytes += v->size;
  }
  return record;
}

bool backlog_visit(backlog *b, bool backwards, backlog_visitor visit, void *context) {
  task *t = b->ledger->task;
  const char *find_next = backwards
                              ? "SELECT * FROM held WHERE number < ? ORDER BY number DESC LIMIT 1"
                              : "SELECT * FROM held WHERE number > ? ORDER BY number LIMIT 1";
  int64_t number = backwards ? INT64_MAX : INT64_MIN;
  int64_t count_before = b->count;
  buffer copy = {0};
  while (b->count && task_continue(t)) {
    sqlite3_stmt *row = ledger_query(b->ledger, find_next, LEDGER_ARGUMENTS(value_integer(number)));
    if (!row) break;
    number = sqlite3_column_int64(row, 0);
    const value *record = load_record(row, &copy);
    if (!record) fail_memory(&t->failure);
    if (!record || !visit(context, record)) continue;
    ledger_query(b->ledger, "DELETE FROM held WHERE number = ?",
                 LEDGER_ARGUMENTS(value_integer(number)));
    b->count--;
  }
  buffer_free(&copy);
  return b->count < count_before;
}
