#include "parameters.h"

#include "../sql/query.h"

static const value *find_named(const parameters *p, const char *name) {
  for (size_t i = 0; i < p->names.count && i < p->by_name.count; i++)
    if (!strcmp(option_text_at(p->names, i), name)) return &p->by_name.items[i];
  return NULL;
}

bool parameters_bind(task *t, sqlite3_stmt *statement, const parameters *p) {
  int count = sqlite3_bind_parameter_count(statement);
  for (int i = 1; i <= count; i++) {
    const char *name = sqlite3_bind_parameter_name(statement, i);
    const value *v = (size_t)i <= p->in_order.count ? &p->in_order.items[i - 1] : NULL;
    if (!v && name) v = find_named(p, name + 1);
    if (!v)
      return fail(&t->failure, FAIL_INVALID_ARGUMENT, "params has no value for parameter %s",
                  name ? name : arena_format(&t->memory, "%d", i));
    int result = query_bind(statement, i, v);
    if (result != SQLITE_OK) return task_fail_sqlite(t, result);
  }
  if (p->in_order.count > (size_t)count)
    return fail(&t->failure, FAIL_INVALID_ARGUMENT, "params has more values than the query's %d",
                count);
  return true;
}
