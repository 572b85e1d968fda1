// The SQL functions that use ICU. The user data of each is the connection's unicode_state.
#ifndef IMPEXP_UNICODE_FUNCTIONS_H
#define IMPEXP_UNICODE_FUNCTIONS_H

#include "../base/sqlite.h"
#include "icu.h"

// Freed when the connection closes.
typedef struct unicode_state {
  const icu_library *icu;
  // SQLite cannot bring back a built-in function that was replaced. So after a refused load, ours
  // stay, and know only ASCII as the built-in ones do.
  bool is_on;
  bool like_is_on; // Apart, since PRAGMA case_sensitive_like takes LIKE away until the next load.
  bool has_case_functions;
  bool has_our_regexp;
  bool like_skips_blobs; // As the host's own LIKE does.
  struct loaded_collation *collations;
} unicode_state;

void unicode_upper(sqlite3_context *context, int argc, sqlite3_value **argv);
void unicode_lower(sqlite3_context *context, int argc, sqlite3_value **argv);
void unicode_like(sqlite3_context *context, int argc, sqlite3_value **argv);
void unicode_regexp(sqlite3_context *context, int argc, sqlite3_value **argv);
void unicode_load_collation(sqlite3_context *context, int argc, sqlite3_value **argv);

// Adds UNICODE and LOCALIZED, unless the application has its own. A NULL locale is the process's.
int unicode_add_android_collations(sqlite3 *db, unicode_state *state, const char *locale);
void unicode_free_collations(unicode_state *state);

// Makes the function fail with "`what`: ICU's name for the status".
void unicode_refuse_status(sqlite3_context *context, const char *what, icu_status status);

// Whether the SQL compiles, and so whether the connection has what it names.
bool unicode_compiles(sqlite3 *db, const char *sql);

#endif
