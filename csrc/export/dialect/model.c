// Reads the model from SQLite's schema.
#include "../../sql/token.h"
#include "dialect.h"

void model_leave_out(transfer *x, const char *what, const char *reason) {
  task_warn(x->task, "NOT_TRANSLATED", 0, "%s is left out%s%s", what, reason ? ": " : "",
            reason ? reason : "");
}

static sqlite3_stmt *pragma(transfer *x, const char *name, const char *subject) {
  return query_prepare(x->task, "PRAGMA \"%w\".%s(%Q)", x->catalog.schema, name, subject);
}

static table *find_table(const transfer *x, const char *name) {
  FOR_EACH_TABLE (t, x)
    if (!sqlite3_stricmp(t->name, name)) return t;
  return NULL;
}

static column *find_column(const table *t, const char *name) {
  FOR_EACH_COLUMN (c, t)
    if (!sqlite3_stricmp(c->name, name)) return c;
  return NULL;
}

static void read_columns(transfer *x, table *t) {
  task *work = x->task;
  buffer found = {0};
  sqlite3_stmt *rows = pragma(x, "table_xinfo", t->name);
  while (query_step(work, rows)) {
    column c = {.name = query_column(work, rows, 1),
                .declared = query_column(work, rows, 2),
                .default_sql = query_column(work, rows, 4),
                .key_position = sqlite3_column_int(rows, 5),
                .is_generated = sqlite3_column_int(rows, 6) != 0};
    // Nothing fills a generated column of later rows.
    c.is_required = sqlite3_column_int(rows, 3) && !c.is_generated;
    c.wanted = type_declared(c.declared);
    if (c.is_generated && x->has_schema)
      model_leave_out(x, transfer_format(x, "the expression of %s.%s", t->name, c.name),
                      "it becomes a plain column");
    if (!c.is_generated || x->has_schema) buffer_push(&found, c);
  }
  sqlite3_finalize(rows);
  size_t count = buffer_count(&found, column);
  t->columns = (column *)(void *)arena_take(&work->memory, &found);
  t->end = t->columns + (task_ok(work) ? count : 0);
}

static void read_identity(transfer *x, table *t) {
  const char *schema = x->catalog.schema;
  if (query_has_key_index(x->task, schema, t->name)) return;
  FOR_EACH_COLUMN (c, t)
    if (c->key_position) t->identity = c;
  if (!t->identity || !x->has_data) return;
  t->last_id = query_integer(x->task, "SELECT max(\"%w\") FROM \"%w\".\"%w\"", t->identity->name,
                             schema, t->name);
  if (!object_has_keyword(t->object, "AUTOINCREMENT")) return;
  int64_t counter = query_integer(x->task, "SELECT seq FROM \"%w\".sqlite_sequence WHERE name = %Q",
                                  schema, t->name);
  if (counter > t->last_id) t->last_id = counter;
}

// Returns why the index does not translate, or NULL.
static const char *read_parts(transfer *x, table *t, key *k, const char *index) {
  const char *fault = NULL;
  sqlite3_stmt *rows = pragma(x, "index_xinfo", index);
  while (!fault && query_step(x->task, rows) && sqlite3_column_int(rows, 5)) {
    column *c =
        sqlite3_column_int(rows, 1) < 0 ? NULL : find_column(t, query_column(x->task, rows, 2));
    if (!c) fault = "it is on an expression";
    else if (k->count == (x->has_schema ? x->dialect->max_key_columns : KEY_MAX_COLUMNS))
      fault = "it has too many columns";
    else {
      key_part part = {c, sqlite3_column_int(rows, 3) != 0, 0};
      bool repeats = false;
      FOR_EACH_PART (p, k) repeats |= p->column == part.column;
      if (!repeats) k->parts[k->count++] = part;
    }
  }
  sqlite3_finalize(rows);
  return fault;
}

static void add_key(transfer *x, table *t, const key *k) {
  key **place = &t->keys, *added = arena_alloc(&x->task->memory, sizeof *added);
  if (!added) return;
  while (!k->name && *place && (*place)->name) place = &(*place)->next;
  *added = *k;
  added->next = *place;
  *place = added;
}

static void read_keys(transfer *x, table *t) {
  task *work = x->task;
  sqlite3_stmt *rows = pragma(x, "index_list", t->name);
  while (query_step(work, rows)) {
    const char *name = query_column(work, rows, 1), *origin = query_column(work, rows, 3);
    key k = {.name = strcmp(origin, "c") ? NULL : name,
             .is_primary = !strcmp(origin, "pk"),
             .is_unique = sqlite3_column_int(rows, 2) != 0};
    const char *fault =
        sqlite3_column_int(rows, 4) ? "it has a WHERE clause" : read_parts(x, t, &k, name);
    if (!fault) add_key(x, t, &k);
    else if (x->has_schema) key_drop(x, t, &k, fault);
  }
  sqlite3_finalize(rows);
  if (t->identity)
    add_key(
        x, t,
        &(key){
            .is_primary = true, .is_unique = true, .count = 1, .parts = {{.column = t->identity}}});
}

// Finds the parent's key on the columns of `named`, and puts our own in its order.
static void find_target(reference *r, const key *named) {
  for (key *k = r->parent->keys; k && !r->target; k = k->next) {
    if (!k->is_unique || k->count != named->count) continue;
    key ordered = {0};
    FOR_EACH_PART (p, k)
      for (int i = 0; i < named->count; i++) {
        const column *to = named->parts[i].column;
        if (to ? to != p->column : !k->is_primary || p->column->key_position != i + 1) continue;
        ordered.parts[ordered.count++] = r->own.parts[i];
        break;
      }
    if (ordered.count != k->count) continue;
    r->own = ordered;
    r->target = k;
  }
}

// The first `before` that `keyword` follows, or the end. Alone, that might be a column's name.
static token find_pair(const char *sql, const char *before, const char *keyword) {
  token t = token_find(sql, before);
  while (t.kind != TOKEN_END && !token_is(token_after(t), keyword)) t = token_find(t.end, before);
  return t;
}

// No pragma tells this. SQLite numbers a table's foreign keys from the last one.
static bool is_deferred(const table *t, int number) {
  int later = -1;
  for (token k = token_find(t->object->sql, "REFERENCES"); k.kind != TOKEN_END;
       k = token_find(k.end, "REFERENCES"))
    later++;
  token k = token_find(t->object->sql, "REFERENCES");
  for (; later > number; later--) k = token_find(k.end, "REFERENCES");
  return find_pair(k.end, "INITIALLY", "DEFERRED").start < token_find(k.end, "REFERENCES").start;
}

static void read_references(transfer *x, table *t) {
  task *work = x->task;
  sqlite3_stmt *rows = pragma(x, "foreign_key_list", t->name);
  for (bool has_row = query_step(work, rows); has_row;) {
    int number = sqlite3_column_int(rows, 0);
    reference *r = arena_alloc(&work->memory, sizeof *r);
    if (!r) break;
    *r = (reference){.next = t->references,
                     .parent = find_table(x, query_column(work, rows, 2)),
                     .on_update = query_column(work, rows, 5),
                     .on_delete = query_column(work, rows, 6),
                     .is_deferred = is_deferred(t, number)};
    t->references = r;
    key named = {0};
    bool is_usable = r->parent != NULL;
    do {
      const char *to = query_column(work, rows, 4);
      column *own = find_column(t, query_column(work, rows, 3));
      column *other = r->parent && *to ? find_column(r->parent, to) : NULL;
      if (!own || (*to && !other) || named.count == KEY_MAX_COLUMNS) is_usable = false;
      if (!own || named.count == KEY_MAX_COLUMNS) continue;
      r->own.parts[r->own.count++].column = own;
      named.parts[named.count++].column = other;
    } while ((has_row = query_step(work, rows)) && sqlite3_column_int(rows, 0) == number);
    if (is_usable) find_target(r, &named);
  }
  sqlite3_finalize(rows);
}

static void warn_of_clauses(transfer *x, const object *o) {
  static const char *const clauses[] = {"CHECK", "COLLATE", "ON CONFLICT"};
  token found[] = {token_find(o->sql, "CHECK"), token_find(o->sql, "COLLATE"),
                   find_pair(o->sql, "ON", "CONFLICT")};
  for (size_t i = 0; i < COUNT_OF(clauses); i++)
    if (found[i].kind != TOKEN_END)
      model_leave_out(x, transfer_format(x, "each %s clause of %s", clauses[i], o->name), NULL);
}

static void warn_of_object(transfer *x, const object *o, bool is_whole) {
  const object *subject = o->kind > OBJECT_VIEW ? catalog_find(&x->catalog, o->table) : o;
  if (!subject || !subject->is_selected || o->owner) return;
  if (o->kind == OBJECT_VIRTUAL)
    model_leave_out(x, transfer_format(x, "the virtual table %s", o->name), NULL);
  else if (o->kind == OBJECT_VIEW) {
    if (x->has_schema || !is_whole)
      model_leave_out(x, transfer_format(x, "the view %s", o->name), NULL);
  } else if (x->has_schema && o->kind == OBJECT_TRIGGER)
    model_leave_out(x, transfer_format(x, "the trigger %s", o->name), NULL);
  else if (x->has_schema) warn_of_clauses(x, o);
}

bool model_read(transfer *x, bool is_whole) {
  catalog *c = &x->catalog;
  x->end = x->tables = arena_alloc(&x->task->memory, sizeof(table) * (size_t)(c->end - c->objects));
  if (!task_ok(x->task)) return false;
  FOR_EACH_OBJECT (o, c) {
    warn_of_object(x, o, is_whole);
    if (o->kind != OBJECT_TABLE || !o->is_selected || object_is_internal(o) ||
        (o->owner && is_whole))
      continue;
    table *t = x->end++;
    t->name = o->name;
    t->object = o;
    t->source =
        transfer_format(x, "\"%w\".\"%w\" %s", c->schema, o->name, o->clause ? o->clause : "");
    read_columns(x, t);
    read_identity(x, t);
    read_keys(x, t);
  }
  FOR_EACH_TABLE (t, x) read_references(x, t);
  return task_ok(x->task);
}
