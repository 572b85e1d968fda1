// What an import writes down about rows that came before their parents. It lives in a private
// temporary database, which keeps memory flat and the application's connection untouched.
#ifndef IMPEXP_IMPORT_KEYS_LEDGER_H
#define IMPEXP_IMPORT_KEYS_LEDGER_H

#include "../../sql/query.h"

#define LEDGER_STATEMENTS 24

// Zero it and set `task`, which takes every failure. The database is opened on first use.
typedef struct ledger {
  task *task;
  task store;
  struct {
    const char *sql;
    sqlite3_stmt *statement;
  } prepared[LEDGER_STATEMENTS];
} ledger;

#define LEDGER_ARGUMENTS(...)                                                                      \
  (const value[]){__VA_ARGS__}, (int)COUNT_OF(((const value[]){__VA_ARGS__}))
#define LEDGER_NO_ARGUMENTS NULL, 0

// Runs `sql`, which must be a literal, on the tables that ledger.c lists. Returns the statement at
// its first row, valid until the same SQL runs again, or NULL if there is no row.
sqlite3_stmt *ledger_query(ledger *l, const char *sql, const value *arguments, int count);

void ledger_close(ledger *l);

#endif
