// Makes calls to the C library fail, ours and SQLite's alike. The linker sends them here.
#ifndef TEST_INJECT_H
#define TEST_INJECT_H

#include <sqlite3.h>
#include <stdbool.h>

typedef enum call {
  CALL_ALLOCATE,
  CALL_OPEN,
  CALL_READ,
  CALL_WRITE,
  CALL_SYNC,
  CALL_CLOSE,
  CALL_RENAME,
  CALL_THREAD,
  CALL_KINDS
} call;

typedef struct fault {
  enum call call;
  long number;   // Of the call that fails, from 1.
  bool persists; // All later ones fail too.
  bool is_traced;
  bool interrupts; // The call succeeds, but the application interrupts the connection just then.
} fault;

void inject_begin(fault f, sqlite3 *db);
// Returns whether the fault happened.
bool inject_end(void);

// Allocations and open files, which have not been given back yet.
long inject_count_held(void);

#endif
