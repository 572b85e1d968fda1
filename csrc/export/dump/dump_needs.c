#include "dump_needs.h"

#define MAX_NAMED_OBJECTS 5

typedef struct use {
  need need;
  const char *objects;
  const object *last;
  int count;
} use;

static void add_use(task *t, buffer *uses, need n, const object *o) {
  for (size_t i = 0; i < buffer_count(uses, use); i++) {
    use *u = buffer_items(uses, use) + i;
    if (u->need.is_collation != n.is_collation || sqlite3_stricmp(u->need.name, n.name)) continue;
    if (u->last != o && ++u->count <= MAX_NAMED_OBJECTS)
      u->objects = arena_format(&t->memory, "%s, %s", u->objects, o->name);
    u->last = o;
    return;
  }
  use first = {n, o->name, o, 1};
  buffer_push(uses, first);
}

static void warn(task *t, const use *u) {
  int unnamed = u->count - MAX_NAMED_OBJECTS;
  const char *more = unnamed > 0 ? arena_format(&t->memory, " and %d more", unnamed) : "";
  if (u->need.is_collation)
    task_warn(t, "NEEDS_COLLATION", 0,
              "the collation %s is not SQLite's own, and is used by %s%s; restore on a connection "
              "that has it, or name a stand-in with collations",
              u->need.name, u->objects, more);
  else
    task_warn(t, "NEEDS_FUNCTION", 0,
              "the function %s() is not SQLite's own, and is used by %s%s; restore on a connection "
              "that has it",
              u->need.name, u->objects, more);
}

void dump_warn_of_needs(dump *d) {
  task *t = d->task;
  buffer found = {0};
  buffer uses = {0};
  FOR_EACH_OBJECT (o, &d->catalog) {
    if (!o->is_done || !task_ok(t)) continue;
    found.size = 0;
    needs_find(&d->needs, o->sql, &found);
    for (size_t i = 0; i < buffer_count(&found, need); i++)
      add_use(t, &uses, buffer_items(&found, need)[i], o);
  }
  for (size_t i = 0; i < buffer_count(&uses, use); i++) warn(t, buffer_items(&uses, use) + i);
  t->memory.failed |= uses.failed;
  buffer_free(&found);
  buffer_free(&uses);
}
