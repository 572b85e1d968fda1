// What we keep for each connection. It belongs to whichever thread holds the connection's lock.
#ifndef IMPEXP_CONNECTION_CONNECTION_H
#define IMPEXP_CONNECTION_CONNECTION_H

#include "../base/failure.h"
#include "sql_limits.h"

// A script that imports itself must not overflow the stack.
#define MAX_FILE_FUNCTION_DEPTH 8

typedef struct connection {
  sqlite3 *db;
  // Registering a function again fails while any statement is active, so each set is registered
  // once.
  bool has_engine, has_impexp, has_blobtoxy, has_extras;
  bool file_access;
  int file_bans; // How many untrusted scripts and definitions are running.
  int depth;     // Of file functions inside each other.
  limits saved_limits[MAX_FILE_FUNCTION_DEPTH]; // By each of those.
  failure last_failure;
  void (*before_close)(sqlite3 *db); // See connection_watch_close. May be NULL.
  struct unicode_state *unicode;     // NULL until Unicode is asked for.
  struct connection *next;
} connection;

// NULL if nothing was loaded into it.
connection *connection_find(sqlite3 *db);

// Finds or adds the connection, with what the engine needs registered. It goes when `db` closes.
int connection_open(sqlite3 *db, connection **found);

// Why SQL may not touch files now, or NULL if it may.
const char *connection_file_refusal(sqlite3 *db);

// Has closing the connection call `before_close`, while that can still finalize statements that
// would keep it open.
int connection_watch_close(sqlite3 *db);

#endif
