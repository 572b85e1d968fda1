#include "attempts.h"

#include "orphans.h"

// Two or three nearly always do. More are needed only where skipped rows clash with others.
#define MOST_TRACED_ATTEMPTS 6

#define NO_SUSPECT INT64_MAX

// The record that last wrote the orphan `o`.
#define ORIGIN(column)                                                                             \
  "(SELECT " column " FROM origins WHERE name = o.name AND row = o.row ORDER BY _rowid_ DESC)"

void attempts_begin(attempts *a, task *t, bool skips) {
  *a =
      (attempts){.ledger.task = t, .skips = skips, .blamed_number = -1, .next_suspect = NO_SUSPECT};
}

bool attempts_suspect(attempts *a, int64_t number) {
  if (a->next_suspect < number) {
    sqlite3_stmt *row =
        ledger_query(&a->ledger, "SELECT number FROM suspects WHERE number >= ? ORDER BY number",
                     LEDGER_ARGUMENTS(value_integer(number)));
    a->next_suspect = row ? sqlite3_column_int64(row, 0) : NO_SUSPECT;
  }
  return a->next_suspect == number;
}

void attempts_note_origin(attempts *a, const char *table, value rowid, int64_t number,
                          int64_t line) {
  ledger_query(
      &a->ledger, "INSERT INTO origins VALUES(?, ?, ?, ?)",
      LEDGER_ARGUMENTS(value_text(table), rowid, value_integer(number), value_integer(line)));
}

// Words the failure for the orphan that comes first in the input. Returns the number of its record,
// or -1 if that is not known.
static int64_t describe_orphan(ledger *l, failure *f, int64_t first_line) {
  sqlite3_stmt *row = ledger_query(
      l,
      "SELECT name, parent, coalesce(line, (SELECT min(line) FROM origins"
      " WHERE name IN (first.name, first.parent)), ?), coalesce(number, -1)"
      " FROM (SELECT name, parent, " ORIGIN("line") " AS line, " //
      ORIGIN("number") " AS number FROM orphans AS o ORDER BY number NULLS LAST LIMIT 1) AS first",
      LEDGER_ARGUMENTS(value_integer(first_line)));
  if (!row) return -1;
  fail_at(f, FAIL_CONSTRAINT, sqlite3_column_int64(row, 2),
          "FOREIGN KEY constraint failed: a row of %s has no parent in %s",
          query_column(l->task, row, 0), query_column(l->task, row, 1));
  f->sqlite_code = SQLITE_CONSTRAINT_FOREIGNKEY;
  return sqlite3_column_int64(row, 3);
}

// Returns whether it found any that were not suspects before.
static bool add_suspects(attempts *a) {
  ledger *l = &a->ledger;
  // Not at first: an orphan may have blocked a sound row with its key, which its children then get.
  if (a->made) orphans_add_descendants(l);
  ledger_query(l,
               "INSERT OR IGNORE INTO suspects SELECT number FROM (SELECT " //
               ORIGIN("number") " AS number FROM orphans AS o) WHERE number NOT NULL",
               LEDGER_NO_ARGUMENTS);
  return task_ok(l->task) && sqlite3_changes64(l->store.db) > 0;
}

void attempts_blame(attempts *a, int64_t first_line, bool is_repeatable) {
  ledger *l = &a->ledger;
  ledger_query(l, "CREATE INDEX IF NOT EXISTS rows ON origins(name, row)", LEDGER_NO_ARGUMENTS);
  failure_clear(&a->verdict);
  a->blamed_number = describe_orphan(l, &a->verdict, first_line);
  bool has_line = a->blamed_number >= 0;
  bool is_traced = a->skips && a->made < MOST_TRACED_ATTEMPTS && add_suspects(a);
  // Once every record was judged by itself, no attempt can do better.
  a->wants_another = !a->holds_all_back && (a->skips || (is_repeatable && !has_line));
  a->holds_all_back = !is_traced;
  if (a->holds_all_back) ledger_query(l, "DELETE FROM suspects", LEDGER_NO_ARGUMENTS);
  fail_with(&l->task->failure, &a->verdict);
}

void attempts_ask_for_another(attempts *a) {
  a->wants_another = true;
  fail(&a->ledger.task->failure, FAIL_CONSTRAINT, "the import has to start over");
}

bool attempts_start_over(attempts *a) {
  task *t = a->ledger.task;
  task_ok(t);
  bool is_due = a->wants_another && t->failure.code == FAIL_CONSTRAINT;
  a->wants_another = false;
  if (!is_due) return false;
  task_start_over(t);
  a->made++;
  a->blamed_number = -1;
  if (!a->ledger.store.db) return true;
  a->next_suspect = INT64_MIN;
  ledger_query(&a->ledger, "DELETE FROM held", LEDGER_NO_ARGUMENTS);
  return task_ok(t);
}

void attempts_end(attempts *a) { ledger_close(&a->ledger); }
