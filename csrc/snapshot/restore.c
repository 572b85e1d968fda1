#include <errno.h>

#include "../io/output.h"
#include "pages.h"
#include "snapshot.h"
#include "soundness.h"

#define BUSY_MILLISECONDS 5000
#define MIN_FILE_BYTES 2 // SQLite takes a shorter file for a database without tables.

static void check_destination(task *t, const char *schema) {
  int state = sqlite3_txn_state(t->db, schema);
  if (state < 0) fail(&t->failure, FAIL_NO_SUCH_TABLE, "no such schema: %s", schema);
  else if (state != SQLITE_TXN_NONE || !sqlite3_get_autocommit(t->db))
    fail(&t->failure, FAIL_BUSY,
         "a restore cannot run inside a transaction or beside an open query");
  else if (sqlite3_db_readonly(t->db, schema))
    fail(&t->failure, FAIL_READONLY, "attempt to write a readonly database");
  // SQLite applies this setting to statements, but not to a copy of pages.
  else if (query_integer(t, "PRAGMA query_only"))
    fail(&t->failure, FAIL_READONLY, "cannot restore while PRAGMA query_only is on");
}

static bool open_source(task *source, task *t, const char *path, file_info *info) {
  if (!file_stat(path, info)) return fail_file(&t->failure, errno, "read", path);
  if (info->is_directory) return fail_file(&t->failure, EISDIR, "read", path);
  if (is_database_file(t, path))
    return fail(&t->failure, FAIL_FORBIDDEN, "cannot read %s: it belongs to the open database",
                path);
  if (info->size < MIN_FILE_BYTES)
    return fail(&t->failure, FAIL_WRONG_FORMAT, "the input is empty");

  // A read-only connection leaves behind the -wal and -shm files that it makes. One that may write
  // removes them, and with no journal to play back it writes nothing.
  bool has_journal = file_stat(arena_format(&t->memory, "%s-wal", path), &(file_info){0}) ||
                     file_stat(arena_format(&t->memory, "%s-journal", path), &(file_info){0});
  if (!pages_open(source, path, has_journal ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE))
    return false;
  sqlite3_busy_timeout(source->db, BUSY_MILLISECONDS);
  return task_ok(t);
}

static void explain_refusal(task *source, task *t) {
  if (source->failure.sqlite_code == SQLITE_NOTADB)
    fail(&t->failure, FAIL_WRONG_FORMAT,
         "the input is not a SQLite database; importSql reads SQL scripts");
  else if (source->failure.code == FAIL_CORRUPT)
    fail(&t->failure, FAIL_CORRUPT, "the input is a damaged database: %s", source->failure.message);
}

// A connection that has seen a table keeps its encoding, and could not read the copy.
static bool adopt_encoding(task *t, const char *wanted) {
  const char *encoding = query_text(t, "PRAGMA encoding");
  if (!encoding || !wanted || !strcmp(encoding, wanted)) return task_ok(t);
  query_run(t, "PRAGMA encoding=%Q", wanted);
  if (query_lists(t, "PRAGMA encoding", wanted)) return true;
  return fail(&t->failure, FAIL_ENCODING,
              "the input is %s, but this connection is %s; restore it into a new connection",
              wanted, encoding);
}

static bool has_journal_mode(task *t, const char *schema, const char *mode) {
  return query_lists(t, arena_format(&t->memory, "PRAGMA \"%w\".journal_mode", schema), mode);
}

// SQLite calls a temporary database's file "" too.
static bool is_in_memory(task *t, const char *schema) {
  const char *file = sqlite3_db_filename(t->db, schema);
  return !file || !*file;
}

// Without a journal, a copy that fails or is stopped would leave the pages of two databases.
static void copy_with_journal(task *t, const char *schema, task *from) {
  if (!has_journal_mode(t, schema, "off")) {
    pages_copy(t, t->db, schema, from, "main");
    return;
  }
  const char *switch_off = arena_format(&t->memory, "PRAGMA \"%w\".journal_mode=OFF", schema);
  const char *mode = is_in_memory(t, schema) ? "MEMORY" : "DELETE";
  if (!query_run(t, "PRAGMA \"%w\".journal_mode=%s", schema, mode)) return;
  pages_copy(t, t->db, schema, from, "main");
  sqlite3_exec(t->db, switch_off, NULL, NULL, NULL);
}

// Opens a copy of the source in which the header does not say WAL.
static bool copy_without_wal(task *copy, task *source, task *t, const char *scratch) {
  return pages_open(copy, scratch, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE) &&
         pages_copy(t, copy->db, "main", source, "main") &&
         query_run(copy, "PRAGMA journal_mode=DELETE");
}

// Opens a copy with pages of another size. Unlike a plain VACUUM, VACUUM INTO keeps rowids.
static bool copy_resized(task *copy, stand_ins *missing, const char *scratch, int64_t page_size) {
  return query_run(missing->source, "PRAGMA page_size=%lld", (long long)page_size) &&
         stand_ins_vacuum_into(missing, scratch) && pages_open(copy, scratch, SQLITE_OPEN_READONLY);
}

void snapshot_restore(task *t, const char *schema, const char *path, const char *scratch) {
  task source = {0};
  task copy = {0};
  stand_ins missing = {.source = &source};
  sqlite3_stmt *pin = NULL;
  file_info info;
  check_destination(t, schema);
  if (!task_ok(t) || !open_source(&source, t, path, &info)) goto done;
  pin = query_pin(&source, "main");
  int64_t page_size = query_integer(&source, "PRAGMA page_size");
  if (page_size && info.size % page_size)
    fail(&source.failure, FAIL_CORRUPT, "it ends in the middle of a page");
  if (!soundness_check(&missing, t)) {
    explain_refusal(&source, t);
    goto done;
  }

  // The connection keeps its journal mode, and in memory or in WAL mode also its page size.
  bool to_wal = has_journal_mode(t, schema, "wal");
  bool keeps_page_size = to_wal || has_journal_mode(t, schema, "memory") ||
                         (has_journal_mode(t, schema, "off") && is_in_memory(t, schema));
  int64_t wanted = page_size;
  if (keeps_page_size) wanted = query_integer(t, "PRAGMA \"%w\".page_size", schema);
  const char *encoding = query_text(&source, "PRAGMA encoding");
  if (task_ok(t) && wanted != page_size) {
    sqlite3_reset(pin);
    copy_resized(&copy, &missing, scratch, wanted);
  } else if (!to_wal && has_journal_mode(&source, "main", "wal"))
    copy_without_wal(&copy, &source, t, scratch);
  if (task_ok(&source) && task_ok(&copy) && adopt_encoding(t, encoding))
    copy_with_journal(t, schema, copy.db ? &copy : &source);

done:
  sqlite3_finalize(pin);
  pages_close(&source, t);
  pages_close(&copy, t);
  stand_ins_free(&missing);
}
