// Jobs large enough to start the helper threads, at the real sizes of windows and batches: whole,
// side by side, and stopped from another thread as the addon does it.
#include <pthread.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "support/harness.h"

#define ROWS 20000
#define TABLE "CREATE TABLE t(id INTEGER PRIMARY KEY, a TEXT, b REAL, c BLOB);"
#define FILL                                                                                       \
  "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000) INSERT INTO t " \
  "SELECT i, printf('é \"%d\",' || char(10) || '%.*c', i, iif(i = 9000, 600000, i % 40), 'x'), "  \
  "nullif(i % 9, 0) / 8.0, CAST(i AS BLOB) FROM n"

static sqlite3 *open_with(const char *sql) {
  sqlite3 *db = open_database(":memory:");
  run_sql(db, sql);
  return db;
}

// files_in_use.c calls fstat on every descriptor of the process, by design also on those that
// another thread is closing: one that is gone or reused then simply does not match. The thread
// sanitizer takes that for a race, and at times crashes over its report, so there fstat bypasses
// it.
int __wrap_fstat64(int fd, void *status) { return (int)syscall(SYS_fstat, fd, status); }

static job *export_job(const char *format, const setting *more) {
  job *j = new_job(SETTINGS(TEXT("kind", "export"), TEXT("format", format), TEXT("table", "t"),
                            TEXT("where", *format == 's' ? "" : "1"), NUMBER("interruptible", 1)));
  CHECK(add_settings(j, more));
  return j;
}

static job *import_job(const char *format) {
  return new_job(SETTINGS(TEXT("kind", "import"), TEXT("format", format), TEXT("table", "t"),
                          TEXT("path", format), NUMBER("interruptible", 1)));
}

static sqlite3 *open_target(const char *format) { return open_with(*format == 's' ? "" : TABLE); }

static void expect_all_rows(outcome o) {
  REQUIRE(!o.failure.code && o.rows == ROWS, "%lld rows: %s", (long long)o.rows, o.failure.message);
}

static void expect_same_from_gzip(const char *format, const buffer *plain, const buffer *original) {
  char path[16], spool[16];
  snprintf(path, sizeof path, "%s.gz", format);
  snprintf(spool, sizeof spool, "%s.spool", format);
  write_gzip_file(path, plain);
  job *j = new_job(SETTINGS(TEXT("kind", "import"), TEXT("format", format), TEXT("table", "t"),
                            TEXT("path", path), NUMBER("isGzip", 1)));
  // JSON goes back to its start, which without a spool means unpacking again.
  if (*format == 'c' || *format == 'x') CHECK(add_settings(j, SETTINGS(TEXT("spool", spool))));
  sqlite3 *copy = open_target(format);
  buffer restored = {0};
  expect_all_rows(finish_job(copy, j, NULL));
  picture_database(copy, &restored);
  CHECK(same_bytes(original, &restored));
  close_database(copy);
  buffer_free(&restored);
}

// Leaves a file that is named after the format.
static void *round_trip(void *context) {
  const char *format = context;
  sqlite3 *db = open_with(TABLE FILL), *copy = open_target(format);
  buffer file = {0}, streamed = {0}, original = {0}, restored = {0};
  expect_all_rows(finish_job(db, export_job(format, SETTINGS(TEXT("path", format))), NULL));
  expect_all_rows(
      finish_job(db, export_job(format, SETTINGS(NUMBER("stepBytes", 400000))), &streamed));
  CHECK(read_file(format, &file) && same_bytes(&file, &streamed));
  expect_all_rows(finish_job(copy, import_job(format), NULL));
  picture_database(db, &original);
  picture_database(copy, &restored);
  CHECK(same_bytes(&original, &restored));
  expect_same_from_gzip(format, &file, &original);
  close_database(db);
  close_database(copy);
  buffer *owned[] = {&file, &streamed, &original, &restored};
  for (size_t i = 0; i < COUNT_OF(owned); i++) buffer_free(owned[i]);
  return NULL;
}

typedef struct stopper {
  job *job;
  bool releases;
  int64_t has_stopped;
} stopper;

static void *stop_midway(void *context) {
  stopper *s = context;
  while (shared_load(&s->job->task.rows) < ROWS / 4) sched_yield();
  CHECK(job_get_state(s->job) == JOB_RUNNING);
  if (s->releases) job_release(s->job);
  else job_cancel(s->job);
  shared_store(&s->has_stopped, 1);
  return NULL;
}

// Holds the job back at the half, so that it cannot win the race. Relaxed loads order nothing, so
// this hides no race from the sanitizer.
static int on_trace(unsigned event, void *context, void *statement, void *detail) {
  (void)event, (void)statement, (void)detail;
  stopper *s = context;
  while (!shared_load(&s->has_stopped) && shared_load(&s->job->task.rows) >= ROWS / 2)
    sched_yield();
  return 0;
}

static void run_stopped(sqlite3 *db, job *j, bool releases) {
  stopper s = {j, releases, 0};
  pthread_t thread;
  char sql[64];
  snprintf(sql, sizeof sql, "SELECT impexp_job(%lld)", (long long)j->id);
  sqlite3_trace_v2(db, SQLITE_TRACE_STMT | SQLITE_TRACE_ROW, on_trace, &s);
  CHECK(!pthread_create(&thread, NULL, stop_midway, &s));
  sqlite3_exec(db, sql, NULL, NULL, NULL);
  pthread_join(thread, NULL);
  sqlite3_trace_v2(db, 0, NULL, NULL);
  if (releases) return;
  CHECK(j->task.failure.code == FAIL_ABORTED);
  job_release(j);
}

static void test_stopping(const char *format, bool releases) {
  sqlite3 *db = open_with(TABLE FILL), *copy = open_target(format);
  buffer before = {0}, after = {0};
  run_stopped(db, export_job(format, SETTINGS(TEXT("path", "stopped"))), releases);
  CHECK(!read_file("stopped", &after));
  picture_database(copy, &before);
  run_stopped(copy, import_job(format), releases);
  picture_database(copy, &after);
  CHECK(sqlite3_get_autocommit(copy) && same_bytes(&before, &after));
  close_database(db);
  close_database(copy);
  buffer_free(&before);
  buffer_free(&after);
}

static void *release(void *j) { return job_release(j), NULL; }

// The garbage collector may release a paused export just as its connection closes.
static void test_closing_beside_release(void) {
  sqlite3 *db = open_with(TABLE FILL);
  job *j = export_job("csv", SETTINGS(NUMBER("stepBytes", 400000)));
  CHECK(step_job(db, j) == SQLITE_OK && job_get_state(j) == JOB_PAUSED);
  CHECK(j->exporter.helper.started);
  pthread_t thread;
  CHECK(!pthread_create(&thread, NULL, release, j));
  close_database(db);
  pthread_join(thread, NULL);
}

int main(void) {
  static const char *const formats[] = {"sql", "csv", "json", "xml"};
  enter_scratch();
  pthread_t threads[COUNT_OF(formats)];
  close_database(
      open_with("")); // SQLite sets itself up with unlocked reads that it knows are safe.
  for (size_t i = 0; i < COUNT_OF(formats); i++)
    CHECK(!pthread_create(&threads[i], NULL, round_trip, (void *)formats[i]));
  for (size_t i = 0; i < COUNT_OF(formats); i++) pthread_join(threads[i], NULL);
  puts("ok round trips side by side");
  for (int i = 0; i < 6; i++) test_stopping(formats[i / 2], i % 2);
  test_closing_beside_release();
  puts("ok cancelling, releasing and closing");
  return 0;
}
