#include "model.h"

void model_leave_out(transfer *x, const char *what, const char *reason) {
  task_warn(x->task, "NOT_TRANSLATED", 0, "%s is left out%s%s", what, reason ? ": " : "",
            reason ? reason : "");
}

const char *model_rows_query(transfer *x, const table *t) {
  buffer list = {0};
  FOR_EACH_COLUMN (c, t) buffer_format(&list, "%s\"%w\"", list.size ? "," : "", c->name);
  // A covering index would change the order of the rows.
  return transfer_format(x, "SELECT %s FROM %s%s", arena_take(&x->task->memory, &list), t->source,
                         t->object->clause ? "" : "NOT INDEXED");
}

static const char *column_names(transfer *x, const key *k) {
  buffer names = {0};
  for (int i = 0; i < k->count; i++)
    buffer_format(&names, "%s%s", i ? ", " : "", k->parts[i].column->name);
  return arena_take(&x->task->memory, &names);
}

const char *key_describe(transfer *x, const table *t, const key *k) {
  if (k->name) return transfer_format(x, "the index %s", k->name);
  const char *kind = "foreign";
  if (k->is_primary) kind = "primary";
  else if (k->is_unique) kind = "unique";
  return transfer_format(x, "the %s key of %s (%s)", kind, t->name, column_names(x, k));
}

void key_drop(transfer *x, const table *t, key *k, const char *reason) {
  if (!k->is_dropped) model_leave_out(x, key_describe(x, t, k), reason);
  k->is_dropped = true;
}
