#include "../io/output.h"
#include "pages.h"
#include "snapshot.h"

#define MAX_SERIALIZED_BYTES INT32_MAX
#define LARGEST_PAGE 65536

// Two bytes of the header say whether a database is in WAL mode.
#define WRITE_VERSION_OFFSET 18
#define READ_VERSION_OFFSET 19
#define VERSION_WITHOUT_WAL 1

static sqlite3_stmt *pin_source(task *t, const char *schema) {
  if (sqlite3_txn_state(t->db, schema) == SQLITE_TXN_WRITE)
    fail(&t->failure, FAIL_BUSY, "the connection has changes that are not committed yet");
  return query_pin(t, schema);
}

// Nobody sees the copy until it is whole, so it needs no journal.
static void copy_into(task *copy, task *t, const char *schema) {
  // SQLite settles for reading a file that it cannot open to write.
  if (sqlite3_db_readonly(copy->db, "main")) task_fail_sqlite(copy, SQLITE_CANTOPEN);
  if (query_run(copy, "PRAGMA journal_mode=OFF") && query_run(copy, "PRAGMA synchronous=OFF"))
    pages_copy(t, copy->db, "main", t, schema);
}

// SQLite would play the old file's journal into the new one.
static bool check_no_journal(task *t, const output *o) {
  static const char *const suffixes[] = {"-wal", "-journal"};
  for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
    file_info info;
    const char *journal = arena_format(&t->memory, "%s%s", o->target, suffixes[i]);
    if (file_stat(journal, &info) && info.size)
      fail(&t->failure, FAIL_BUSY, "cannot replace %s: it is in use, or was not closed (%s exists)",
           o->path, journal);
  }
  return task_ok(t);
}

void snapshot_save(task *t, const char *schema, const char *path) {
  output file = {0};
  task copy = {0};
  file_info old;
  if (file_stat(path, &old) && !old.is_regular)
    fail(&t->failure, FAIL_IO, "cannot write %s: a database must be a regular file", path);
  sqlite3_stmt *pin = pin_source(t, schema);
  if (task_ok(t) && output_open(&file, t, path, false)) {
    if (!file.temporary) fail(&t->failure, FAIL_IO, "cannot write %s: it is an open file", path);
    else if (check_no_journal(t, &file) && pages_open(&copy, file.temporary, SQLITE_OPEN_READWRITE))
      copy_into(&copy, t, schema);
  }
  sqlite3_finalize(pin);
  pages_close(&copy, t);
  if (task_ok(t)) output_commit(&file, t);
  output_discard(&file);
}

void snapshot_serialize(task *t, const char *schema, buffer *out) {
  task copy = {0};
  sqlite3_stmt *pin = pin_source(t, schema);
  sqlite3_int64 size = query_integer(t, "PRAGMA \"%w\".page_count", schema) *
                       query_integer(t, "PRAGMA \"%w\".page_size", schema);
  if (size > MAX_SERIALIZED_BYTES)
    fail(&t->failure, FAIL_LIMIT, "a database over 2 GiB cannot be serialized; use saveDatabase");
  if (!sqlite_has(deserialize))
    fail(&t->failure, FAIL_UNSUPPORTED, "this SQLite cannot serialize; use saveDatabase");
  size += LARGEST_PAGE; // The copy of an empty database gets a first page.
  if (task_ok(t) && !buffer_reserve(out, (size_t)size)) fail_memory(&t->failure);

  // A copy whose file is our buffer. sqlite3_serialize would put zeros for pages it cannot read.
  if (task_ok(t) && pages_open(&copy, ":memory:", SQLITE_OPEN_READWRITE)) {
    int result = sqlite3_deserialize(copy.db, "main", (unsigned char *)out->data, 0, size, 0);
    if (result != SQLITE_OK) task_fail_sqlite(&copy, result);
    copy_into(&copy, t, schema);
    if (task_ok(&copy) && task_ok(t) &&
        !sqlite3_serialize(copy.db, "main", &size, SQLITE_SERIALIZE_NOCOPY))
      fail_memory(&t->failure);
  }
  sqlite3_finalize(pin);
  pages_close(&copy, t);
  if (!task_ok(t)) return;
  out->size = (size_t)size;
  // Bytes that say WAL cannot be opened in memory.
  out->data[WRITE_VERSION_OFFSET] = VERSION_WITHOUT_WAL;
  out->data[READ_VERSION_OFFSET] = VERSION_WITHOUT_WAL;
}
