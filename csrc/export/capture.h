// Copies a statement's rows out of SQLite.
#ifndef IMPEXP_EXPORT_CAPTURE_H
#define IMPEXP_EXPORT_CAPTURE_H

#include "../base/batch.h"
#include "../sql/query.h"

// Adds the current row and those after it, counting them in `rows`, until the batch is full or the
// deadline (0 for none) has passed. Returns true if the statement is then on a row still to be
// added. `utf16` is the database's encoding if VALUE_UTF16 is wanted, else 0.
bool capture_rows(task *t, sqlite3_stmt *statement, int utf16, batch *into, int64_t *rows,
                  int64_t deadline);

#endif
