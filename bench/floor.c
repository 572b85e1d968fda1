// What an export cannot do without. Both functions return the number of rows.
//   read_all(sql) reads every value of the queries and writes nothing.
//   read_and_write(sql, path, rows, bytes) also writes and syncs a file of `bytes`, in step with
//   the queries' `rows`. It formats nothing, and works on one thread.
#include <fcntl.h>
#include <sqlite3ext.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

SQLITE_EXTENSION_INIT1

#define WRITE_BYTES (256 * 1024)

typedef struct output {
  int fd;
  sqlite3_int64 bytes_per_row, unwritten, due;
  bool has_failed;
} output;

static char block[WRITE_BYTES];

static void read_value(sqlite3_value *v) {
  switch (sqlite3_value_type(v)) {
  case SQLITE_INTEGER: sqlite3_value_int64(v); return;
  case SQLITE_FLOAT: sqlite3_value_double(v); return;
  case SQLITE_TEXT: sqlite3_value_text(v); break;
  case SQLITE_BLOB: sqlite3_value_blob(v); break;
  default: return;
  }
  sqlite3_value_bytes(v);
}

static void write_block(output *o) {
  ssize_t size = o->unwritten < WRITE_BYTES ? o->unwritten : WRITE_BYTES;
  if (write(o->fd, block, (size_t)size) != size) o->has_failed = true;
  o->unwritten -= size;
  o->due -= WRITE_BYTES;
}

// `o` may be NULL.
static sqlite3_int64 read_rows(sqlite3_context *context, sqlite3_value *queries, output *o) {
  sqlite3 *db = sqlite3_context_db_handle(context);
  const char *rest = (const char *)sqlite3_value_text(queries);
  sqlite3_stmt *query;
  sqlite3_int64 rows = 0;
  while (sqlite3_prepare_v2(db, rest, -1, &query, &rest) == SQLITE_OK && query) {
    int columns = sqlite3_column_count(query);
    for (; sqlite3_step(query) == SQLITE_ROW; rows++) {
      for (int i = 0; i < columns; i++) read_value(sqlite3_column_value(query, i));
      if (!o) continue;
      o->due += o->bytes_per_row;
      while (o->due >= WRITE_BYTES) write_block(o);
    }
    sqlite3_finalize(query);
  }
  return rows;
}

static void read_all(sqlite3_context *context, int count, sqlite3_value **arguments) {
  (void)count;
  sqlite3_result_int64(context, read_rows(context, arguments[0], NULL));
}

static void read_and_write(sqlite3_context *context, int count, sqlite3_value **arguments) {
  (void)count;
  const char *path = (const char *)sqlite3_value_text(arguments[1]);
  sqlite3_int64 rows = sqlite3_value_int64(arguments[2]);
  output o = {.fd = open(path, O_WRONLY | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR),
              .unwritten = sqlite3_value_int64(arguments[3])};
  o.bytes_per_row = rows ? o.unwritten / rows : 0;
  sqlite3_result_int64(context, read_rows(context, arguments[0], &o));
  while (o.unwritten) write_block(&o);
  if (fsync(o.fd) || close(o.fd) || o.has_failed)
    sqlite3_result_error(context, "the floor cannot write its file", -1);
}

int sqlite3_extension_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  (void)error;
  SQLITE_EXTENSION_INIT2(api);
  memset(block, 'x', sizeof block); // Untouched pages would all be the one page of zeros.
  int result = sqlite3_create_function(db, "read_all", 1, SQLITE_UTF8, 0, read_all, 0, 0);
  if (result != SQLITE_OK) return result;
  return sqlite3_create_function(db, "read_and_write", 4, SQLITE_UTF8, 0, read_and_write, 0, 0);
}
