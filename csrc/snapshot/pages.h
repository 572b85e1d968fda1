// Second connections, and the copying of pages between them and the task's own.
#ifndef IMPEXP_SNAPSHOT_PAGES_H
#define IMPEXP_SNAPSHOT_PAGES_H

#include "../sql/query.h"

// Opens a connection for a task of its own. Call pages_close whatever comes of it.
bool pages_open(task *other, const char *path, int flags);

// Closes it, and passes any failure on to `t`.
void pages_close(task *other, task *t);

// Copies a pinned database over another, all or nothing. `t` takes the progress and any failure.
bool pages_copy(task *t, sqlite3 *to, const char *to_schema, task *from, const char *from_schema);

#endif
