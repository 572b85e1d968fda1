// Column names.
#ifndef IMPEXP_SQL_COLUMN_NAMES_H
#define IMPEXP_SQL_COLUMN_NAMES_H

#include "../base/task.h"

// The position of a name among `count`, ignoring ASCII case as SQLite does, or -1.
int names_find(const char *const *names, int count, const char *name);

// Whether two names differ only in case and in the space around them, in any script. Needs no
// SQLite.
bool names_resemble(const char *name, const char *other, size_t other_size);

// The position of the name that is most like `name`: the same, the same to SQLite, or one that
// resembles it. Otherwise -1.
int names_match(const char *const *names, int count, const char *name);

// Renames empty and repeated names after their position (column_3, id_4), with a warning each.
void names_make_distinct(task *t, const char **names, int count);

#endif
