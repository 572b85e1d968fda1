#include "schema_edit.h"

typedef struct protection {
  bool is_defensive, is_writable;
} protection;

static const protection NO_PROTECTION = {.is_defensive = false, .is_writable = true};

// Returns the one from before.
static protection protect(sqlite3 *db, protection wanted) {
  protection old = {.is_defensive = query_switch(db, SQLITE_DBCONFIG_DEFENSIVE, SWITCH_UNCHANGED),
                    .is_writable =
                        query_switch(db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, SWITCH_UNCHANGED)};
  query_switch(db, SQLITE_DBCONFIG_DEFENSIVE, wanted.is_defensive);
  query_switch(db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, wanted.is_writable);
  return old;
}

void schema_edit_store(task *t, const char *schema, int64_t rowid, const char *sql) {
  protection old = protect(t->db, NO_PROTECTION);
  query_run(t, "UPDATE \"%w\".sqlite_master SET sql = %Q WHERE rowid = %lld", schema, sql,
            (long long)rowid);
  protect(t->db, old);
}

// To SQLite a new version is a change of the schema, which it forgets at any rollback. It also
// leaves the connection's copy out of date, so the next statement that reads there loads it anew.
void schema_edit_reload(task *t, const char *schema) {
  uint32_t version = (uint32_t)query_integer(t, "PRAGMA \"%w\".schema_version", schema) + 1;
  protection old = protect(t->db, NO_PROTECTION);
  query_run(t, "PRAGMA \"%w\".schema_version=%d", schema, (int32_t)version);
  protect(t->db, old);
  if ((uint32_t)query_integer(t, "PRAGMA \"%w\".schema_version", schema) != version)
    fail(&t->failure, FAIL_FORBIDDEN, "the version of the schema %s cannot be set", schema);
  query_integer(t, "SELECT 1 FROM \"%w\".sqlite_master", schema);
  // SQLite does that without an error if it cannot read the schema's statistics.
  if (task_ok(t) && sqlite3_get_autocommit(t->db))
    fail(&t->failure, FAIL_IO, "disk I/O error rolled the import back while %s was read", schema);
}
