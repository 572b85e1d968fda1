// What the targets that fill a table share. The letters: x fills a table that exists, i and r
// ignore and replace rows that conflict, y makes every column text, and m sets a low limit on a
// record.
#ifndef TEST_FUZZ_TABLES_H
#define TEST_FUZZ_TABLES_H

#include "fuzzing.h"

#define SETUP                                                                                      \
  "CREATE TABLE old(a INTEGER PRIMARY KEY, b TEXT NOT NULL DEFAULT 'none', c REAL, d BLOB,"        \
  " e REFERENCES old, f NUMERIC CHECK (f <> 13)); INSERT INTO old(a) VALUES(1);"

#define TABLE_SETTINGS(in)                                                                         \
  TEXT("kind", "import"), TEXT("table", has_letter(in, 'x') ? "old" : "new"),                      \
      TEXT("onConflict", has_letter(in, 'i')   ? "ignore"                                          \
                         : has_letter(in, 'r') ? "replace"                                         \
                                               : "fail"),                                          \
      TEXT("types", has_letter(in, 'y') ? "text" : "infer"),                                       \
      NUMBER("maxRecordBytes", has_letter(in, 'm') ? 100 : 1 << 26)

static void count_rows(const input *in, sqlite3 *db, const outcome *o) {
  if (o->failure.code) return;
  int64_t added = select_integer(db, has_letter(in, 'x') ? "SELECT count(*) - 1 FROM old"
                                                         : "SELECT count(*) FROM new");
  REQUIRE(has_letter(in, 'r') ? added <= o->rows : added == o->rows,
          "%lld rows were reported and %lld added", (long long)o->rows, (long long)added);
  if (has_letter(in, 'k'))
    CHECK(!select_integer(db, "SELECT count(*) FROM pragma_foreign_key_check"));
}

#endif
