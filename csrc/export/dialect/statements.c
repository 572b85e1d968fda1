#include "statements.h"

const char *script_name(transfer *x, const char *name) {
  const char *quotes = x->dialect->quotes;
  buffer text = {0};
  buffer_append(&text, quotes, 1);
  for (; *name; name++) buffer_repeat(&text, *name, *name == quotes[1] ? 2 : 1);
  buffer_append(&text, quotes + 1, 1);
  return arena_take(&x->task->memory, &text);
}

const char *script_columns(transfer *x, const table *t) {
  buffer list = {0};
  FOR_EACH_COLUMN (c, t)
    buffer_format(&list, "%s%s", list.size ? ", " : "", script_name(x, c->name));
  return arena_take(&x->task->memory, &list);
}

const char *script_key_columns(transfer *x, const key *k, bool as_index) {
  buffer list = {0};
  for (const key_part *p = k->parts; p < k->parts + k->count; p++) {
    buffer_format(&list, "%s%s", list.size ? ", " : "", script_name(x, p->column->name));
    if (p->prefix && as_index) buffer_format(&list, "(%d)", p->prefix);
    if (p->is_descending && as_index && k->name) buffer_append_text(&list, " DESC");
  }
  return arena_take(&x->task->memory, &list);
}

const char *script_default(transfer *x, const column *c, value_writer write_value) {
  uint8_t kind = kind_for_writer(c);
  formatter f = {.layout.kinds = &kind};
  format_value(&f, c->default_value, write_value);
  return arena_take(&x->task->memory, &f.out);
}

const char *script_definitions(transfer *x, const table *t) {
  buffer list = {0};
  FOR_EACH_COLUMN (c, t) {
    buffer_format(&list, "%s  %s %s%s", list.size ? ",\n" : "", script_name(x, c->name),
                  x->dialect->column_type(x, t, c), c->is_required ? " NOT NULL" : "");
    if (c->default_kind != DEFAULT_NONE)
      buffer_format(&list, " DEFAULT %s", x->dialect->column_default(x, c));
  }
  return arena_take(&x->task->memory, &list);
}

void script_add_key(transfer *x, const table *t, const key *k) {
  if (k->is_dropped || !x->has_schema) return;
  if (k->name)
    script_add(x, "CREATE %sINDEX %s ON %s (%s);\n", k->is_unique ? "UNIQUE " : "",
               script_name(x, k->name), script_name(x, t->name), script_key_columns(x, k, true));
  else
    script_add(x, "ALTER TABLE %s ADD %s (%s);\n", script_name(x, t->name),
               k->is_primary ? "PRIMARY KEY" : "UNIQUE", script_key_columns(x, k, true));
}

static const char *action(transfer *x, const char *event, const char *name) {
  return strcmp(name, "NO ACTION") ? transfer_format(x, " ON %s %s", event, name) : "";
}

const char *script_reference(transfer *x, const reference *r) {
  return transfer_format(x, "FOREIGN KEY (%s) REFERENCES %s (%s)%s%s",
                         script_key_columns(x, &r->own, false), script_name(x, r->parent->name),
                         script_key_columns(x, r->target, false), action(x, "DELETE", r->on_delete),
                         action(x, "UPDATE", r->on_update));
}

void script_add_rows(transfer *x, const table *t, const char *label) {
  uint8_t *kinds = arena_alloc(&x->task->memory, (size_t)(t->end - t->columns));
  if (!kinds) return;
  FOR_EACH_COLUMN (c, t) kinds[c - t->columns] = kind_for_writer(c);
  exporter_add(x->exporter,
               (section){.query = model_rows_query(x, t), .label = label, .kinds = kinds});
}

static table *waiting_parent(const table *t) {
  for (const reference *r = t->references; r; r = r->next)
    if (r->parent && r->parent->placement == TABLE_WAITING) return r->parent;
  return NULL;
}

static void warn_of_cycles(transfer *x, const table *t) {
  for (const reference *r = t->references; r && !x->has_schema; r = r->next) {
    if (!r->parent || r->parent->placement == TABLE_PLACED) continue;
    bool is_deferred = r->parent == t ? x->dialect->defers_own_key : x->dialect->defers_cycles;
    if (is_deferred) continue;
    task_warn(x->task, "CIRCULAR_KEYS", 0,
              "%s may refer to rows of %s that load later: defer or disable it while loading",
              key_describe(x, t, &r->own), r->parent->name);
  }
}

void script_parents_first(transfer *x, void (*add)(transfer *x, const table *t)) {
  // A topological sort by depth-first search. It keeps its own stack, because a long chain of
  // tables would overflow the thread's.
  table **path = arena_alloc(&x->task->memory, sizeof *path * (size_t)(x->end - x->tables));
  FOR_EACH_TABLE (start, x) {
    size_t depth = 0;
    if (path && start->placement == TABLE_WAITING) path[depth++] = start;
    while (depth) {
      table *t = path[depth - 1];
      t->placement = TABLE_OPEN;
      table *parent = waiting_parent(t);
      if (parent) {
        path[depth++] = parent;
        continue;
      }
      warn_of_cycles(x, t);
      add(x, t);
      t->placement = TABLE_PLACED;
      depth--;
    }
  }
}
