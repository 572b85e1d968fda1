// Fails the n-th call of each kind, for every n, in each scenario. The result must be an error that
// leaves everything as it was, or else exactly what comes out without the fault.
// Usage: faults SHARD SHARDS [NAME]
#include <dirent.h>

#include "../../../csrc/connection/connection.h"
#include "inject.h"
#include "scenarios.h"

#define MAX_REPORTS 3 // For one scenario and kind of call.

void __real_free(void *block); // For what the C library itself allocated.

static const char *const call_names[] = {"allocation", "open",  "read",   "write",
                                         "sync",       "close", "rename", "thread"};

// The passes that follow those for each kind of call.
enum { PASS_FULL_DISK = CALL_KINDS, PASS_INTERRUPT, ALL_PASSES };

static fault fault_of_pass(int pass) {
  if (pass == PASS_FULL_DISK) return (fault){CALL_WRITE, .persists = true};
  if (pass == PASS_INTERRUPT) return (fault){CALL_ALLOCATE, .interrupts = true};
  return (fault){.call = pass};
}

static const char *name_of(fault f) { return f.interrupts ? "interrupt" : call_names[f.call]; }

typedef struct trial {
  const scenario *scenario;
  buffer database, input;                  // The files that each run starts from.
  buffer before, committed, after, answer; // States without a fault, and the work's own result.
} trial;

static void make_database(const char *sql, buffer *into) {
  sqlite3 *db = open_database("made.db");
  run_sql(db, sql);
  close_database(db);
  CHECK(read_file("made.db", into) && !remove("made.db"));
}

static bool is_loading(const scenario *s) { return !s->job && !s->sql; }

static sqlite3 *set_up(const trial *t) {
  const scenario *s = t->scenario;
  empty_scratch();
  write_file("main.db", t->database.data, t->database.size);
  write_file("in", t->input.data, t->input.size);
  write_file("out", "the old file", 12);
  sqlite3_test_control(SQLITE_TESTCTRL_PRNG_SEED, 1, NULL);
  sqlite3 *db;
  if (is_loading(s)) CHECK(!sqlite3_open("main.db", &db));
  else db = s->has_extras ? open_database("main.db") : open_without_extras("main.db");
  run_sql(db, "PRAGMA table_info(sqlite_master)");
  if (s->session) run_sql(db, s->session);
  query_switch(db, SQLITE_DBCONFIG_DEFENSIVE, s->is_defensive);
  sqlite3_db_release_memory(db); // So that pages are read again.
  return db;
}

// lib/ removes the scratch file, and SQLite looks after the journals of a database.
static int is_compared(const struct dirent *file) {
  return strncmp(file->d_name, "main.db", 7) && strncmp(file->d_name, "scratch", 7) &&
         strncmp(file->d_name, "in-", 3);
}

static void picture_state(const scenario *s, sqlite3 *db, buffer *into) {
  // First, since it shows the connection's own copy of the schema, which any read may refresh.
  if (s->fills_late)
    picture_rows(db, "PRAGMA index_list(x); PRAGMA integrity_check; PRAGMA cache_size", into);
  buffer_format(into, "defensive %d\n", query_switch(db, SQLITE_DBCONFIG_DEFENSIVE, -1));
  picture_database(db, into);
  picture_rows(db, "PRAGMA foreign_keys; PRAGMA defer_foreign_keys; PRAGMA writable_schema", into);
  buffer_format(into, "autocommit %d, quotes %d\n", sqlite3_get_autocommit(db),
                query_switch(db, SQLITE_DBCONFIG_DQS_DDL, -1));
  struct dirent **files;
  int count = scandir(".", &files, is_compared, alphasort);
  for (int i = 0; i < count; i++) {
    buffer_format(into, "\nfile %s: ", files[i]->d_name);
    read_file(files[i]->d_name, into);
    __real_free(files[i]);
  }
  __real_free(files);
}

static failure work(sqlite3 *db, const scenario *s, buffer *answer) {
  if (s->job) {
    outcome o = finish_job(db, new_job(s->job), answer);
    char summary[sizeof o.warnings + 32];
    snprintf(summary, sizeof summary, "%lld rows; %s", (long long)o.rows, o.warnings);
    buffer_append_text(answer, summary);
    return o.failure;
  }
  task t = {.db = db};
  int result = s->sql ? picture_rows(db, s->sql, answer) : sqlite3_extension_init(db, NULL, NULL);
  bool is_refused = s->refusal && !strcmp(buffer_text(answer), s->refusal);
  if (s->sql && (result != SQLITE_OK || is_refused)) t.failure = connection_find(db)->last_failure;
  if (result != SQLITE_OK) task_fail_sqlite(&t, result);
  return t.failure;
}

static int64_t schema_version(sqlite3 *db) {
  return query_integer(&(task){.db = db}, "PRAGMA schema_version");
}

// Returns the failure, and whether the fault happened.
static failure run(const trial *t, fault f, bool *happened, buffer *answer, buffer *state) {
  const scenario *s = t->scenario;
  sqlite3 *db = set_up(t);
  buffer_reserve(answer, 1 << 17); // So that collecting it cannot fail.
  int64_t version = s->fills_late ? schema_version(db) : 0;
  inject_begin(f, db);
  failure outcome = work(db, s, answer);
  *happened = inject_end();
  if (s->fills_late && !f.number) REQUIRE(schema_version(db) > version, "%s is not late", s->name);
  // As lib/ does, this lets go of the statements of a job that was left paused.
  if (s->job) run_sql(db, "SELECT impexp_job(0)");
  if (s->drops_temporary && strstr(outcome.message, "so run ROLLBACK")) run_sql(db, "ROLLBACK");
  if (is_loading(s)) {
    if (outcome.code) CHECK(!sqlite3_extension_init(db, NULL, NULL));
    picture_rows(db,
                 "SELECT count(*) FROM pragma_function_list; SELECT count(*) FROM "
                 "pragma_module_list WHERE name NOT GLOB 'pragma*'",
                 answer);
  }
  picture_state(s, db, state);
  close_database(db);
  return outcome;
}

static bool names_cause(const failure *outcome, fault f) {
  failure_code code = outcome->code;
  call kind = f.call;
  // While it connects a pragma's table, SQLite says so only in words.
  if (f.interrupts) return code == FAIL_ABORTED || strstr(outcome->message, "interrupted");
  if (kind == CALL_ALLOCATE) return code == FAIL_NO_MEMORY;
  // A virtual table can only say it in words.
  if (code == FAIL_SQL) return strstr(outcome->message, "cannot read in: ");
  return code == FAIL_IO || (kind == CALL_WRITE && code == FAIL_DISK_FULL);
}

// After these the file may look right and still not be on the disk. Later ones are of its folder.
static bool must_fail(const scenario *s, fault f) {
  bool is_export = s->job && !strcmp(s->job->text, "export");
  return f.number == 1 && (f.call == CALL_SYNC || (f.call == CALL_CLOSE && is_export));
}

// What is wrong, or NULL.
static const char *judge(const trial *t, fault f, const failure *outcome, const buffer *answer,
                         const buffer *state) {
  const scenario *s = t->scenario;
  if ((!outcome->code || is_loading(s)) && !same_bytes(answer, &t->answer))
    return "the answer is wrong";
  if (!outcome->code) return same_bytes(state, &t->after) ? NULL : "the work is not right";
  if (outcome->code == FAIL_TRANSACTION_LOST)
    return same_bytes(state, &t->committed) ? NULL : "a lost transaction left something";
  if (!same_bytes(state, &t->before)) return "a failure changed something";
  return names_cause(outcome, f) ? NULL : "the error names another cause";
}

static void show(const char *label, const buffer *text) {
  printf("--- %s\n", label);
  for (size_t i = 0; i < text->size && i < 1500; i++)
    putchar(text->data[i] == '\n' || text->data[i] >= ' ' ? text->data[i] : '?');
  putchar('\n');
}

// Returns whether all is well.
static bool try_fault(const trial *t, fault f, bool *happened) {
  long held = inject_count_held();
  buffer answer = {0}, state = {0};
  failure outcome = run(t, f, happened, &answer, &state);
  const char *problem = judge(t, f, &outcome, &answer, &state);
  if (*happened && !outcome.code && must_fail(t->scenario, f)) problem = "the error was lost";
  if (problem && f.is_traced) {
    show("answer", &answer);
    show("state", &state);
  }
  buffer_free(&answer);
  buffer_free(&state);
  if (!problem && inject_count_held() != held) problem = "memory or a file has leaked";
  if (problem && !f.is_traced)
    printf("FAILED %s, %s %ld%s: %s (%s: %s)\n", t->scenario->name, name_of(f), f.number,
           f.persists ? " and all after it" : "", problem, failure_name(outcome.code),
           outcome.message);
  return !problem;
}

static void prepare(trial *t) {
  const scenario *s = t->scenario;
  test_chunk_bytes = 64;
  test_block_bytes = 48;
  test_batch_bytes = s->has_small_batches ? 64 : USUAL_BYTES;
  if (s->input)
    buffer_append(&t->input, s->input, s->input_size ? s->input_size : strlen(s->input));
  if (s->is_gzip) {
    write_gzip_file("in", &t->input);
    t->input.size = 0;
    CHECK(read_file("in", &t->input));
  }
  if (s->source) make_database(s->source, &t->input);
  write_file("in", t->input.data, t->input.size);
  make_database(s->database ? s->database : "", &t->database);

  sqlite3 *db = set_up(t);
  picture_state(s, db, &t->before);
  sqlite3_exec(db, "ROLLBACK", NULL, NULL, NULL);
  picture_state(s, db, &t->committed);
  close_database(db);
  failure outcome = run(t, (fault){0}, &(bool){0}, &t->answer, &t->after);
  REQUIRE(!outcome.code, "%s fails without a fault: %s", s->name, outcome.message);
}

// Returns the number of problems.
static int try_scenario(const scenario *s) {
  trial t = {.scenario = s};
  prepare(&t);
  int all_problems = 0;
  buffer counts = {0};
  for (int pass = 0; pass < (s->fills_late ? ALL_PASSES : PASS_INTERRUPT); pass++) {
    fault f = fault_of_pass(pass);
    int problems = 0;
    for (bool happened = true; happened && problems < MAX_REPORTS;) {
      f.number++;
      if (try_fault(&t, f, &happened) || problems++) continue;
      try_fault(&t, (fault){f.call, f.number, f.persists, true, f.interrupts}, &(bool){0});
    }
    if (f.number > 1 && !f.persists) buffer_format(&counts, ", %s %ld", name_of(f), f.number - 1);
    all_problems += problems;
  }
  REQUIRE(counts.size, "%s met no fault", s->name);
  printf("%s %s%s\n", all_problems ? "FAILED" : "ok", s->name, buffer_text(&counts));
  buffer *owned[] = {&t.database, &t.input, &t.before, &t.committed, &t.after, &t.answer, &counts};
  for (size_t i = 0; i < COUNT_OF(owned); i++) buffer_free(owned[i]);
  return all_problems;
}

int main(int argc, char **argv) {
  REQUIRE(argc > 2, "usage: faults SHARD SHARDS [NAME]");
  enter_scratch();
  int problems = 0;
  for (int i = 0; scenarios[i].name; i++)
    if (i % atoi(argv[2]) == atoi(argv[1]) - 1 && (argc < 4 || strstr(scenarios[i].name, argv[3])))
      problems += try_scenario(&scenarios[i]);
  return problems > 0;
}
