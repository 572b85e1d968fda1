// Calls each of our SQL functions with each number of arguments and each storage class, and each of
// our table-valued functions too. They are listed from the connection, so a new one is covered.
#include "../../csrc/unicode/icu.h"
#include "support/harness.h"

#define MAX_ARGUMENTS 12
// Up to here every combination is tried, and beyond it one value at a time differs from the rest.
#define EXHAUSTIVE_ARGUMENTS 3

// Text may be taken for a file name, so none of it leads out of the scratch folder.
static const char *const literals[] = {"NULL",
                                       "2",
                                       "-9223372036854775808",
                                       "9223372036854775807",
                                       "1.5",
                                       "-9e999",
                                       "''",
                                       "'t'",
                                       "'short_le'",
                                       "x''",
                                       "x'01ff80007f80'"};
#define VALUES ((int)COUNT_OF(literals))

int sqlite3_unicode_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

static sqlite3 *db;
static long calls, answers;

static void call(const char *form, const char *name, int count, const int *choices) {
  buffer sql = {0}, arguments = {0}, rows = {0};
  for (int i = 0; i < count; i++) {
    if (i) buffer_append_text(&arguments, ",");
    buffer_append_text(&arguments, literals[choices[i]]);
  }
  buffer_format(&sql, form, name, buffer_text(&arguments));
  int result = picture_rows(db, buffer_text(&sql), &rows);
  REQUIRE(result == SQLITE_OK || (result == SQLITE_ERROR && *sqlite3_errmsg(db)), "%s: %s",
          sql.data, sqlite3_errmsg(db));
  REQUIRE(sqlite3_get_autocommit(db) && !sqlite3_next_stmt(db, NULL), "%s left something running",
          sql.data);
  calls++;
  answers += result == SQLITE_OK;
  buffer_free(&sql);
  buffer_free(&arguments);
  buffer_free(&rows);
}

static void call_with(const char *form, const char *name, int count) {
  int choices[MAX_ARGUMENTS] = {0};
  for (int place = 0; count <= EXHAUSTIVE_ARGUMENTS;) {
    call(form, name, count, choices);
    for (place = 0; place < count && ++choices[place] == VALUES; place++) choices[place] = 0;
    if (place == count) return;
  }
  // The rest are all alike, but for a BLOB and a type at the start, which get past the first
  // checks.
  for (int rest = 0; rest < VALUES; rest++)
    for (int place = 0; place < count; place++)
      for (int odd = (rest + place) % 3; odd < VALUES; odd += 3) {
        for (int i = 0; i < count; i++) choices[i] = i > 1 ? rest : i ? VALUES - 3 : VALUES - 1;
        choices[place] = odd;
        call(form, name, count, choices);
      }
}

// `listing` gives names and the most arguments that each takes, or -1 for any number.
static int call_all(const char *listing, const char *form) {
  task t = {.db = db};
  sqlite3 *plain;
  CHECK(!sqlite3_open(":memory:", &plain));
  const char *names[200];
  int arities[COUNT_OF(names)], count = 0;
  sqlite3_stmt *rows = query_prepare(&t, "%s", listing);
  while (query_step(&t, rows)) {
    bool is_built_in;
    names[count] = query_column(&t, rows, 0);
    arities[count] = sqlite3_column_int(rows, 1);
    query_is_listed(plain, listing, names[count], &is_built_in);
    count += !is_built_in;
    CHECK(count < (int)COUNT_OF(names));
  }
  sqlite3_finalize(rows);
  CHECK(task_ok(&t));
  for (int i = 0; i < count; i++)
    for (int n = 0; n <= (arities[i] < 0 ? MAX_ARGUMENTS : arities[i] + 1); n++)
      call_with(form, names[i], n);
  task_free(&t);
  close_database(plain);
  return count;
}

int main(void) {
  enter_scratch();
  test_chunk_bytes = 4096;
  db = open_database(":memory:");
  // Where the machine has an ICU, its functions are called too.
  if (icu_find()->is_found) CHECK(sqlite3_unicode_init(db, NULL, NULL) == SQLITE_OK);
  run_sql(db, "CREATE TABLE t(a); INSERT INTO t VALUES(1), ('two')");
  int functions = call_all("SELECT name, narg FROM pragma_function_list", "SELECT %s(%s) FROM t");
  int tables = call_all("SELECT name, 2 FROM pragma_module_list WHERE name NOT GLOB 'pragma*'",
                        "SELECT * FROM %s(%s)");
  CHECK(functions > 0 && tables > 0 && answers > 0 && answers < calls);
  CHECK(select_integer(db, "SELECT count(*) FROM t") == 2);
  close_database(db);
  printf("ok %d functions and %d modules, %ld calls, %ld of them errors\n", functions, tables,
         calls, calls - answers);
  return 0;
}
