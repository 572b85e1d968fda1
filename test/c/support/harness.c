#include "harness.h"

#include <dirent.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../../../csrc/blobtoxy.h"
#include "../../../csrc/impexp.h"
#include "../../../csrc/import/csv/csv_table.h"
#include "../../../csrc/job/run.h"

unsigned test_chunk_bytes = USUAL_BYTES, test_batch_bytes = USUAL_BYTES;
unsigned test_block_bytes = USUAL_BYTES;

static char scratch[4096];

static void empty_folder(const char *path) {
  DIR *folder = opendir(path);
  for (struct dirent *entry; folder && (entry = readdir(folder));) {
    if (!strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..")) continue;
    char *inner = sqlite3_mprintf("%s/%s", path, entry->d_name);
    if (entry->d_type == DT_DIR) empty_folder(inner);
    remove(inner);
    sqlite3_free(inner);
  }
  if (folder) closedir(folder);
}

void empty_scratch(void) { empty_folder(scratch); }

static void remove_scratch(void) {
  empty_scratch();
  remove(scratch);
}

const char *enter_scratch(void) {
  const char *parent = getenv("TMPDIR");
  char pattern[sizeof scratch];
  snprintf(pattern, sizeof pattern, "%s/impexp-native-XXXXXX", parent ? parent : "/tmp");
  CHECK(mkdtemp(pattern) && !chdir(pattern) && getcwd(scratch, sizeof scratch));
  setenv("SQLITE_TMPDIR", scratch, 1);
  atexit(remove_scratch);
  setvbuf(stdout, NULL, _IOLBF, 0);
  return scratch;
}

void write_file(const char *path, const void *bytes, size_t size) {
  FILE *file = fopen(path, "wb");
  CHECK(file && (!size || fwrite(bytes, size, 1, file)) && !fclose(file));
}

// From zlib, whose header need not be installed.
void *gzopen(const char *path, const char *mode);
int gzwrite(void *file, const void *bytes, unsigned size);
int gzclose(void *file);

void write_gzip_file(const char *path, const buffer *plain) {
  void *file = gzopen(path, "wb1");
  CHECK(file && gzwrite(file, plain->data, (unsigned)plain->size) == (int)plain->size);
  CHECK(!gzclose(file));
}

bool read_file(const char *path, buffer *into) {
  FILE *file = fopen(path, "rb");
  if (!file) return false;
  char block[4096];
  for (size_t size; (size = fread(block, 1, sizeof block, file));) buffer_append(into, block, size);
  fclose(file);
  return true;
}

bool same_bytes(const buffer *a, const buffer *b) {
  return a->size == b->size && (!a->size || !memcmp(a->data, b->data, a->size));
}

sqlite3 *open_database(const char *path) {
  sqlite3 *db;
  CHECK(sqlite3_open(path, &db) == SQLITE_OK);
  CHECK(sqlite3_extension_init(db, NULL, NULL) == SQLITE_OK);
  return db;
}

sqlite3 *open_without_extras(const char *path) {
  sqlite3 *db;
  CHECK(!sqlite3_open(path, &db) && !impexp_init(db) && !blobtoxy_init(db) &&
        !csv_table_register(db) && !job_register(connection_find(db)));
  return db;
}

void close_database(sqlite3 *db) {
  REQUIRE(sqlite3_close(db) == SQLITE_OK, "left over: %s",
          sqlite3_sql(sqlite3_next_stmt(db, NULL)));
}

void run_sql(sqlite3 *db, const char *sql) {
  REQUIRE(sqlite3_exec(db, sql, NULL, NULL, NULL) == SQLITE_OK, "%s in: %s", sqlite3_errmsg(db),
          sql);
}

int64_t select_integer(sqlite3 *db, const char *sql) {
  sqlite3_stmt *statement;
  sqlite3_prepare_v2(db, sql, -1, &statement, NULL);
  REQUIRE(sqlite3_step(statement) == SQLITE_ROW, "%s in: %s", sqlite3_errmsg(db), sql);
  int64_t found = sqlite3_column_int64(statement, 0);
  sqlite3_finalize(statement);
  return found;
}

static bool picture_value(sqlite3_stmt *row, int column, buffer *into) {
  int type = sqlite3_column_type(row, column);
  char number[48] = "null";
  if (type == SQLITE_INTEGER) sprintf(number, "%lld", sqlite3_column_int64(row, column));
  if (type == SQLITE_FLOAT) sprintf(number, "%a", sqlite3_column_double(row, column));
  if (type != SQLITE_TEXT && type != SQLITE_BLOB) buffer_append_text(into, number);
  else {
    const void *bytes = sqlite3_column_blob(row, column);
    if (!bytes && sqlite3_errcode(sqlite3_db_handle(row)) == SQLITE_NOMEM) return false;
    buffer_append_text(into, type == SQLITE_TEXT ? "'" : "x'");
    buffer_append(into, bytes, (size_t)sqlite3_column_bytes(row, column));
  }
  buffer_append_text(into, column + 1 < sqlite3_column_count(row) ? "|" : "\n");
  return true;
}

int picture_rows(sqlite3 *db, const char *sql, buffer *into) {
  int result = SQLITE_OK;
  while (result == SQLITE_OK && *sql) {
    sqlite3_stmt *rows;
    result = sqlite3_prepare_v2(db, sql, -1, &rows, &sql);
    while (rows && result == SQLITE_OK && sqlite3_step(rows) == SQLITE_ROW)
      for (int i = 0; i < sqlite3_column_count(rows); i++)
        if (!picture_value(rows, i, into)) result = SQLITE_NOMEM;
    int ended = sqlite3_finalize(rows);
    if (result == SQLITE_OK) result = ended;
  }
  return into->failed ? SQLITE_NOMEM : result;
}

// An error is part of the picture, so that a damaged database differs from a sound one.
static void picture_or_error(sqlite3 *db, char *sql, buffer *into) {
  if (picture_rows(db, sql, into) != SQLITE_OK) buffer_format(into, "%s\n", sqlite3_errmsg(db));
  sqlite3_free(sql);
}

void picture_database(sqlite3 *db, buffer *into) {
  const char *schema;
  for (int i = 0; (schema = sqlite3_db_name(db, i)); i++) {
    picture_or_error(db,
                     sqlite3_mprintf("PRAGMA %Q.user_version; PRAGMA %Q.application_id; SELECT "
                                     "type, name, sql FROM %Q.sqlite_master ORDER BY name, type",
                                     schema, schema, schema),
                     into);
    task t = {.db = db};
    sqlite3_stmt *tables = query_prepare(
        &t, "SELECT name FROM %Q.sqlite_master WHERE type = 'table' AND rootpage ORDER BY name",
        schema);
    while (query_step(&t, tables))
      picture_or_error(
          db, sqlite3_mprintf("SELECT * FROM %Q.%Q", schema, sqlite3_column_text(tables, 0)), into);
    sqlite3_finalize(tables);
    task_free(&t);
  }
}

bool add_settings(job *j, const setting *settings) {
  for (const setting *s = settings; s->name; s++) {
    value v = s->text ? text_value(s->text) : (value){.type = VALUE_INTEGER, .integer = s->number};
    if (s->text && s->number) v.size = (uint32_t)s->number;
    if (!options_add(&j->options, s->name, v)) return false;
  }
  return true;
}

// lib/ gives every job its defaults. They come last here, since the first value of a name counts.
static bool add_defaults(job *j, const setting *settings) {
  bool is_export = !strcmp(settings->name, "kind") && !strcmp(settings->text, "export");
  return add_settings(j, SETTINGS(NUMBER("header", 1), NUMBER("escapeFormulas", 1),
                                  NUMBER("maxRecordBytes", 1 << 26))) &&
         (!is_export || add_settings(j, SETTINGS(TEXT("delimiter", ","), TEXT("root", "rows"),
                                                 TEXT("item", "row"), NUMBER("indent", 1))));
}

job *new_job(const setting *settings) {
  static int64_t last_id;
  // Beyond what a fuzzed script would guess.
  job *j =
      job_create(INT64_C(0x5eed1e55c0ffee) + __atomic_add_fetch(&last_id, 1, __ATOMIC_RELAXED));
  if (!j || (add_settings(j, settings) && add_defaults(j, settings))) return j;
  job_release(j);
  return NULL;
}

int step_job(sqlite3 *db, job *j) {
  char sql[96];
  snprintf(sql, sizeof sql, "PRAGMA table_info(sqlite_master); SELECT impexp_job(%lld)",
           (long long)j->id);
  return sqlite3_exec(db, sql, NULL, NULL, NULL);
}

outcome finish_job(sqlite3 *db, job *j, buffer *streamed) {
  outcome o = {0};
  if (!j) return fail_memory(&o.failure), o;
  int result;
  do {
    result = step_job(db, j);
    if (!streamed || j->task.failure.code) continue;
    buffer chunk = {0};
    exporter_take(&j->exporter, &chunk);
    buffer_append(streamed, chunk.data, chunk.size);
    buffer_free(&chunk);
  } while (result == SQLITE_OK && job_get_state(j) != JOB_DONE);
  o = (outcome){j->task.failure, j->task.rows, ""};
  for (size_t i = 0; i < buffer_count(&j->task.warnings, warning); i++) {
    const warning *w = buffer_items(&j->task.warnings, warning) + i;
    size_t used = strlen(o.warnings);
    snprintf(o.warnings + used, sizeof o.warnings - used, "%s:%lld ", w->code, (long long)w->line);
  }
  if (job_get_state(j) != JOB_DONE) {
    task statement = {.db = db};
    task_fail_sqlite(&statement, result);
    fail_with(&o.failure, &statement.failure);
  }
  if (streamed && streamed->failed) fail_memory(&o.failure);
  job_release(j);
  return o;
}
