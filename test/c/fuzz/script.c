// SQL scripts, as importSql runs them.
#include "fuzzing.h"

#define SETUP                                                                                      \
  "CREATE TABLE p(id INTEGER PRIMARY KEY, name TEXT UNIQUE); INSERT INTO p VALUES(1, 'one');"      \
  "CREATE TABLE c(p REFERENCES p, v); INSERT INTO c VALUES(1, 2.5);"

// Whether the import may mean to differ from SQLite here, as it does to load other tools' dumps.
static bool may_differ(const input *in) {
  static const char *const words[] = {"%pragma%", "%sqlite%", "%virtual%", "%vacuum%", "%tach%"};
  for (size_t i = 0; i < COUNT_OF(words); i++)
    if (!sqlite3_strlike(words[i], in->text, 0)) return true;
  return strpbrk(in->letters, "eks") || strlen(in->text) < in->size;
}

// The import reads literals itself, and must take and store exactly what SQLite's own parser does.
static void compare_with_sqlite(const input *in, sqlite3 *db, const outcome *o) {
  failure_code code = o->failure.code;
  // These are for scripts that SQLite would take.
  bool is_refusal = code == FAIL_MALFORMED || code == FAIL_FORBIDDEN || code == FAIL_TRUNCATED ||
                    code == FAIL_WRONG_FORMAT;
  if (may_differ(in) || is_refusal) return;
  buffer ours = {0}, theirs = {0};
  picture_database(db, &ours);
  sqlite3 *plain = open_bounded(SETUP);
  if (sqlite3_exec(plain, in->text, NULL, NULL, NULL) == SQLITE_OK) {
    REQUIRE(!code, "SQLite runs this, but we say: %s", o->failure.message);
    picture_database(plain, &theirs);
    REQUIRE(was_stopped() || same_bytes(&ours, &theirs), "ours:\n%s\nSQLite's:\n%s",
            buffer_text(&ours), buffer_text(&theirs));
  }
  close_database(plain);
  buffer_free(&ours);
  buffer_free(&theirs);
}

void fuzz(const input *in) {
  check_import(in, (import){SETUP, SETTINGS(TEXT("kind", "import"), TEXT("format", "sql")), false,
                            compare_with_sqlite});
}
