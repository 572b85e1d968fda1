#include "flags.h"

#include <stdio.h>

#define PRAGMA_BYTES 64

static const struct {
  const char *pragma;
  bool setting;
} defaults[] = {{"reverse_unordered_selects", false},
                {"full_column_names", false},
                {"short_column_names", true}};

static sqlite3_stmt *compile(task *t, const char *pragma, const char *assignment) {
  char sql[PRAGMA_BYTES];
  snprintf(sql, sizeof sql, "PRAGMA %s%s", pragma, assignment);
  sqlite3_stmt *statement = NULL;
  if (sqlite3_prepare_v2(t->db, sql, -1, &statement, NULL) == SQLITE_NOMEM)
    fail_memory(&t->failure);
  return statement;
}

// SQLite sets a flag as it compiles the pragma. Running it would only expire every statement on the
// connection, which aborts those that are under way.
void flag_restore(task *t, const char *pragma, bool setting) {
  sqlite3_finalize(compile(t, pragma, setting ? "=ON" : "=OFF"));
}

bool flag_change(task *t, const char *pragma, bool setting) {
  if (!task_ok(t)) return false;
  sqlite3_stmt *reading = compile(t, pragma, "");
  bool differs = query_step(t, reading) && (sqlite3_column_int(reading, 0) != 0) != setting;
  sqlite3_finalize(reading);
  if (differs) flag_restore(t, pragma, setting);
  return differs;
}

unsigned flags_enter_defaults(task *t) {
  unsigned changed = 0;
  for (size_t i = 0; i < COUNT_OF(defaults); i++)
    if (flag_change(t, defaults[i].pragma, defaults[i].setting)) changed |= 1u << i;
  return changed;
}

void flags_leave_defaults(task *t, unsigned changed) {
  for (size_t i = 0; i < COUNT_OF(defaults); i++)
    if (changed & (1u << i)) flag_restore(t, defaults[i].pragma, !defaults[i].setting);
}
