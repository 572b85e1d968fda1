#include "fuzzing.h"

#include "../../../csrc/base/codec.h"

#define INSTRUCTIONS_PER_CHECK 1000
#define MAX_CHECKS 100
#define MAX_VALUE_BYTES 100000
#define MAX_HEAP_BYTES (256 * 1024 * 1024)

static const char *scratch;
static int checks;

static int fixed_time(sqlite3_vfs *vfs, sqlite3_int64 *now) {
  (void)vfs;
  *now = INT64_C(212000000000000);
  return SQLITE_OK;
}

// Not in LLVMFuzzerInitialize, as libFuzzer has yet to find its folders then.
static void prepare(void) {
  static const char rows[] = "a,b,c\n1,\"two\nlines\",3.5\n,,\n";
  scratch = enter_scratch();
  write_file("rows.csv", rows, sizeof rows - 1);
  sqlite3_vfs_find(NULL)->xCurrentTimeInt64 = fixed_time;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (!scratch) prepare();
  const uint8_t *line_end = size ? memchr(data, '\n', size) : NULL;
  input in = {0};
  if (!line_end || (size_t)(line_end - data) >= sizeof in.letters) return 0;
  memcpy(in.letters, data, (size_t)(line_end - data));
  in.size = size - (size_t)(line_end + 1 - data);
  char *text = calloc(1, in.size + 1);
  in.text = memcpy(text, line_end + 1, in.size);
  fence_around(scratch);
  fuzz(&in);
  fence_around(NULL);
  free(text);
  return 0;
}

size_t unescape(char *out, const char *p, const char *end) {
  size_t size = 0;
  for (; p < end; p++) {
    int64_t byte = *p == '%' && end - p > 2 ? hex_number(p + 1, 2) : -1;
    if (byte >= 0) {
      out[size++] = (char)byte;
      p += 2;
    } else if (*p != '\n') out[size++] = *p;
  }
  return size;
}

// Stops one statement each time, so that the clean-up after it can run.
static int should_stop(void *unused) {
  (void)unused;
  return ++checks % MAX_CHECKS == 0;
}

bool was_stopped(void) { return checks >= MAX_CHECKS; }

sqlite3 *open_bounded(const char *setup) {
  sqlite3_test_control(SQLITE_TESTCTRL_PRNG_SEED, 1, NULL);
  sqlite3_hard_heap_limit64(MAX_HEAP_BYTES);
  sqlite3 *db = open_without_extras(":memory:");
  sqlite3_limit(db, SQLITE_LIMIT_LENGTH, MAX_VALUE_BYTES);
  run_sql(db, setup);
  checks = 0;
  sqlite3_progress_handler(db, INSTRUCTIONS_PER_CHECK, should_stop, NULL);
  return db;
}

// Leaves the picture after the import in `after`.
static outcome import_once(const input *in, import how, buffer *after) {
  sqlite3 *db = open_bounded(how.setup);
  if (has_letter(in, 'k')) run_sql(db, "PRAGMA foreign_keys=ON");
  if (has_letter(in, 't')) run_sql(db, "BEGIN");
  query_switch(db, SQLITE_DBCONFIG_DEFENSIVE, has_letter(in, 'd'));
  buffer before = {0};
  picture_database(db, &before);

  job *j = new_job(how.settings);
  add_settings(j, SETTINGS(NUMBER("skips", has_letter(in, 's')),
                           TEXT("encoding", has_letter(in, 'e') ? "" : "utf-8")));
  options_add(&j->options, "bytes",
              (value){.type = VALUE_BLOB, .size = (uint32_t)in->size, .bytes = in->text});
  outcome o = finish_job(db, j, NULL);
  bool is_cut_short = was_stopped();
  picture_database(db, after);

  const failure *f = &o.failure;
  REQUIRE(!fence_refusals, "the input reached for a file");
  REQUIRE(sqlite3_hard_heap_limit64(-1) == MAX_HEAP_BYTES, "the input changed the whole process");
  REQUIRE(!f->code || *f->message, "%s has no message", failure_name(f->code));
  REQUIRE(!f->code || same_bytes(&before, after), "%s, but the database became:\n%s", f->message,
          buffer_text(after));
  REQUIRE(sqlite3_get_autocommit(db) == (!has_letter(in, 't') || f->code == FAIL_TRANSACTION_LOST),
          "the transaction is not as it was (%s)", f->message);
  if (how.inspect && !was_stopped()) how.inspect(in, db, &o);
  if (is_cut_short) o.failure.code = FAIL_ABORTED;
  buffer_free(&before);
  close_database(db);
  return o;
}

static bool is_comparable(const outcome *o) {
  failure_code code = o->failure.code;
  // That a script is for another database is told from the first window.
  return code != FAIL_ABORTED && code != FAIL_NO_MEMORY &&
         !strstr(o->failure.message, "script, which SQLite cannot run");
}

// Of two faults in one input, either may be met first.
static bool agree(const outcome *a, const outcome *b) {
  if (!a->failure.code || !b->failure.code)
    return a->failure.code == b->failure.code && a->rows == b->rows &&
           !strcmp(a->warnings, b->warnings);
  return strcmp(a->failure.message, b->failure.message) || a->failure.line == b->failure.line;
}

void check_import(const input *in, import how) {
  buffer whole = {0}, pieces = {0};
  test_chunk_bytes = in->size + 1;
  test_batch_bytes = USUAL_BYTES;
  outcome a = import_once(in, how, &whole);
  // The first window must hold the marks by which other kinds of file are known.
  test_chunk_bytes = 20 + in->size % 23;
  if (has_letter(in, 'b')) test_batch_bytes = 512;
  how.inspect = NULL;
  outcome b = import_once(in, how, &pieces);

  if (!how.guesses && !has_letter(in, 'e') && is_comparable(&a) && is_comparable(&b))
    REQUIRE(agree(&a, &b) && same_bytes(&whole, &pieces),
            "whole: line %d: %s %s\n%s\nin pieces of %u: line %d: %s %s\n%s", (int)a.failure.line,
            a.failure.message, a.warnings, buffer_text(&whole), test_chunk_bytes,
            (int)b.failure.line, b.failure.message, b.warnings, buffer_text(&pieces));
  buffer_free(&whole);
  buffer_free(&pieces);
}
