// The entry point that SQLite calls when a host loads this file as an extension.
#include "base/visibility.h"

#include <stdlib.h>

#include "blobtoxy.h"
#include "connection/connection.h"
#include "extras/extras.h"
#include "impexp.h"
#include "import/csv/csv_table.h"
#include "job/job.h"
#include "job/run.h"
#include "unicode/unicode.h"

#define OLDEST_SQLITE 3040000
#define LOAD_MARKER "SELECT 'impexp_load', "
#define UNICODE_LOAD_MARKER "PRAGMA impexp_load = "

SQLITE_EXTENSION_INIT1

// loadExtension takes no arguments in node-sqlite3, so lib/ passes them as a job, whose number
// stands in a statement that it keeps prepared on this connection meanwhile.
static job *claim_load_job(sqlite3 *db, const sqlite3_api_routines *api) {
#ifdef SQLITE_CORE
  (void)db, (void)api;
#else
  for (sqlite3_stmt *s = api->next_stmt(db, NULL); s; s = api->next_stmt(db, s)) {
    const char *sql = api->sql(s);
    if (!sql) continue;
    const char *marker = *sql == *LOAD_MARKER ? LOAD_MARKER : UNICODE_LOAD_MARKER;
    if (strncmp(sql, marker, strlen(marker))) continue;
    job *j = job_claim(strtoll(sql + strlen(marker), NULL, 10), db, &(job_state){0});
    if (j) return j;
  }
#endif
  return NULL;
}

// There is one table of routines for the whole file, so a second library's would send the first
// one's connections into the wrong code.
static bool adopt_library(const sqlite3_api_routines *api, failure *f, char **error) {
#ifdef SQLITE_CORE
  (void)api, (void)error;
#else
  static thread_lock lock = THREAD_LOCK_INIT;
  lock_acquire(&lock);
  if (api->libversion_number() < OLDEST_SQLITE)
    fail(f, FAIL_UNSUPPORTED, "sqlite-impexp needs SQLite 3.40 or later, not %s",
         api->libversion());
  else if (!sqlite3_api) sqlite3_api = api;
  else if (sqlite3_api != api)
    fail(f, FAIL_SECOND_LIBRARY,
         "this file already serves another SQLite library in this process; use load(db), or load a "
         "copy of the file");
  lock_release(&lock);
  if (f->code && error) *error = api->mprintf("%s", f->message);
#endif
  return !f->code;
}

typedef struct load_options {
  bool file_access, unicode;
} load_options;

static load_options read_load_options(job *request, bool had_file_access) {
  static const option_field fields[] = {OPTION(load_options, file_access, "fileAccess"),
                                        OPTION(load_options, unicode, "unicode"), OPTIONS_END};
  load_options o = {.file_access = had_file_access};
  options_read(&request->task, &request->options, fields, &o);
  return o;
}

static int register_all(sqlite3 *db, job *request, bool wants_unicode, failure *f) {
  const connection *before = connection_find(db);
  bool had_file_access = before && before->file_access;
  limits saved = limits_raise(db, LIMITS_FOR_COPY); // Registering asks SQLite what it already has.
  int result = impexp_init(db);
  connection *c = connection_find(db);
  if (result == SQLITE_OK) result = job_register(c);
  if (result == SQLITE_OK) result = blobtoxy_init(db);
  if (result == SQLITE_OK) result = csv_table_register(db);
  if (result == SQLITE_OK && !c->has_extras) result = extras_register(db);
  if (result == SQLITE_OK) c->has_extras = true;
  if (c && request) {
    load_options o = read_load_options(request, had_file_access);
    c->file_access = o.file_access;
    wants_unicode = o.unicode;
  }
  limits_restore(db, &saved);
  if (result == SQLITE_OK && wants_unicode && !unicode_turn_on(c, f)) return SQLITE_ERROR;
  return result;
}

static int load(sqlite3 *db, char **error, const sqlite3_api_routines *api, bool wants_unicode) {
  failure refusal = {0};
  job *request = claim_load_job(db, api);
  int result = SQLITE_ERROR;
  if (adopt_library(api, &refusal, error)) {
    result = register_all(db, request, wants_unicode, &refusal);
    if (result != SQLITE_OK && error)
      *error = sqlite3_mprintf("%s", refusal.code ? refusal.message : sqlite3_errmsg(db));
  }
  if (request) {
    request->task.failure = refusal;
    job_yield(request, JOB_DONE);
  }
  return result;
}

IMPEXP_API int sqlite3_extension_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  return load(db, error, api, false);
}

// For hosts without load(db, { unicode: true }). No SQL function can do this, since SQLite replaces
// no function while a statement runs.
IMPEXP_API int sqlite3_unicode_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  return load(db, error, api, true);
}
