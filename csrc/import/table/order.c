#include "order.h"

#include "../../sql/query.h"

#define KEY_LIST_PARENT 2 // A column of PRAGMA foreign_key_list.

// A depth-first walk. Each entry of its stack is a part, and the parents that it has yet to visit.
typedef struct visit {
  size_t part;
  const char *parents; // Each ends in NUL, and an empty one ends the list.
} visit;

typedef struct walk {
  task *task;
  table_part *parts;
  size_t count;
  bool *is_met;
  visit *stack;
  size_t depth;
} walk;

static const char *list_parents(task *t, const table_options *o) {
  buffer names = {0};
  // The pragma alone is far quicker to prepare than a query of it. A parent may come twice.
  sqlite3_stmt *rows =
      o->schema ? query_prepare(t, "PRAGMA \"%w\".foreign_key_list(%Q)", o->schema, o->table)
                : query_prepare(t, "PRAGMA foreign_key_list(%Q)", o->table);
  while (query_step(t, rows)) {
    const char *name = query_column(t, rows, KEY_LIST_PARENT);
    if (*name && sqlite3_stricmp(name, o->table)) buffer_append(&names, name, strlen(name) + 1);
  }
  sqlite3_finalize(rows);
  return arena_take(&t->memory, &names);
}

static void enter(walk *w, size_t part) {
  w->is_met[part] = true;
  w->stack[w->depth++] = (visit){part, list_parents(w->task, &w->parts[part].options)};
}

// The first part for the table that the walk has not met, or `count`. While one part for a table is
// on the stack, the others must wait for it.
static size_t find_unmet(const walk *w, const char *table) {
  for (size_t i = 0; i < w->depth; i++)
    if (!sqlite3_stricmp(w->parts[w->stack[i].part].options.table, table)) return w->count;
  for (size_t i = 0; i < w->count; i++)
    if (!w->is_met[i] && !sqlite3_stricmp(w->parts[i].options.table, table)) return i;
  return w->count;
}

bool order_parts(task *t, table_part *parts, size_t count, table_part **ordered) {
  walk w = {t,
            parts,
            count,
            arena_alloc(&t->memory, sizeof(bool) * count),
            arena_alloc(&t->memory, sizeof(visit) * count),
            0};
  for (size_t start = 0; start < count && task_ok(t); start++) {
    if (!w.is_met[start]) enter(&w, start);
    while (w.depth && task_ok(t)) {
      visit *top = &w.stack[w.depth - 1];
      if (!*top->parents) {
        *ordered++ = &parts[top->part];
        w.depth--;
        continue;
      }
      size_t parent = find_unmet(&w, top->parents);
      if (parent < count) enter(&w, parent);
      else top->parents += strlen(top->parents) + 1;
    }
  }
  return task_ok(t);
}
