#include "connection.h"

#include <assert.h>
#include <stdlib.h>

#include "../io/thread.h"
#include "../sql/module.h"
#include "../sql/rows_table.h"
#include "../sql/unistr.h"

static thread_lock list_lock = THREAD_LOCK_INIT;
static connection *connections;

// The link that points to the connection, or the NULL one at the end. Needs list_lock.
static connection **link_to(const sqlite3 *db) {
  connection **link = &connections;
  while (*link && (*link)->db != db) link = &(*link)->next;
  return link;
}

connection *connection_find(sqlite3 *db) {
  lock_acquire(&list_lock);
  connection *found = *link_to(db);
  lock_release(&list_lock);
  return found;
}

static void forget(void *context) {
  connection *c = context;
  lock_acquire(&list_lock);
  connection **link = link_to(c->db);
  assert(*link == c);
  *link = c->next;
  lock_release(&list_lock);
  free(c);
}

// The table impexp_connection has no rows. It is there because sqlite3_close disconnects virtual
// tables before it looks for unfinished statements, and destroys modules last of all.
typedef struct watch_table {
  sqlite3_vtab base;
  sqlite3 *db;
} watch_table;

static int connect_table(sqlite3 *db, void *aux, int argc, const char *const *argv,
                         sqlite3_vtab **table, char **error) {
  (void)aux, (void)argc, (void)argv, (void)error;
  int result = module_connect(db, "CREATE TABLE x(unused)", sizeof(watch_table), table);
  if (result == SQLITE_OK) ((watch_table *)*table)->db = db;
  return result;
}

static int disconnect_table(sqlite3_vtab *table) {
  sqlite3 *db = ((watch_table *)table)->db;
  const connection *c = connection_find(db);
  if (c && c->before_close) c->before_close(db);
  return module_disconnect(table);
}

static int best_index(sqlite3_vtab *table, sqlite3_index_info *info) {
  (void)info;
  return module_fail(table, SQLITE_ERROR, "impexp_connection is for internal use");
}

int connection_watch_close(sqlite3 *db) {
  return sqlite3_exec(db, "PRAGMA main.table_info(impexp_connection)", NULL, NULL, NULL);
}

static int add(sqlite3 *db) {
  static const sqlite3_module module = {
      .xConnect = connect_table, .xBestIndex = best_index, .xDisconnect = disconnect_table};
  connection *c = calloc(1, sizeof *c);
  if (!c) return SQLITE_NOMEM;
  c->db = db;
  lock_acquire(&list_lock);
  *link_to(db) = c;
  lock_release(&list_lock);
  return sqlite3_create_module_v2(db, "impexp_connection", &module, c, forget);
}

int connection_open(sqlite3 *db, connection **found) {
  int result = connection_find(db) ? SQLITE_OK : add(db);
  connection *c = connection_find(db);
  *found = c;
  if (result != SQLITE_OK || c->has_engine) return result;
  result = rows_table_register(db);
  if (result == SQLITE_OK) result = unistr_register(db);
  c->has_engine = result == SQLITE_OK;
  return result;
}

const char *connection_file_refusal(sqlite3 *db) {
  const connection *c = connection_find(db);
  if (c && c->file_bans) return "a script needs the option trusted to reach other files";
  return c && c->file_access ? NULL : "file access is off on this connection; load(db) turns it on";
}
