#include "model_reader.h"

#include <assert.h>

#include "../../sql/token.h"
#include "../pragma_columns.h"
#include "dialect.h"
#include "types.h"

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
    column c = {.name = query_column(work, rows, TABLE_XINFO_NAME),
                .declared = query_column(work, rows, TABLE_XINFO_TYPE),
                .default_sql = query_column(work, rows, TABLE_XINFO_DEFAULT),
                .key_position = sqlite3_column_int(rows, TABLE_XINFO_KEY_POSITION),
                .is_generated = sqlite3_column_int(rows, TABLE_XINFO_HIDDEN) != 0};
    // Nothing fills a generated column of later rows.
    c.is_required = sqlite3_column_int(rows, TABLE_XINFO_NOT_NULL) && !c.is_generated;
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

static bool has_column(key *k, const column *c) {
  FOR_EACH_PART (p, k)
    if (p->column == c) return true;
  return false;
}

// Returns why the index does not translate, or NULL.
static const char *read_parts(transfer *x, table *t, key *k, const char *index) {
  int max_columns = x->has_schema ? x->dialect->max_key_columns : KEY_MAX_COLUMNS;
  assert(max_columns <= KEY_MAX_COLUMNS);
  const char *fault = NULL;
  sqlite3_stmt *rows = pragma(x, "index_xinfo", index);
  while (!fault && query_step(x->task, rows) && sqlite3_column_int(rows, INDEX_XINFO_IS_KEY)) {
    column *c = NULL;
    if (sqlite3_column_int(rows, INDEX_XINFO_COLUMN_ID) >= 0)
      c = find_column(t, query_column(x->task, rows, INDEX_XINFO_NAME));
    bool is_descending = sqlite3_column_int(rows, INDEX_XINFO_DESCENDING) != 0;
    if (!c) fault = "it is on an expression";
    else if (k->count == max_columns) fault = "it has too many columns";
    else if (!has_column(k, c))
      k->parts[k->count++] = (key_part){.column = c, .is_descending = is_descending};
  }
  sqlite3_finalize(rows);
  return fault;
}

// Copies the key to the front of the list, or if it has no name, to just after the named ones.
static void add_key(transfer *x, table *t, const key *k) {
  key **place = &t->keys;
  key *added = arena_alloc(&x->task->memory, sizeof *added);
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
    const char *name = query_column(work, rows, INDEX_LIST_NAME);
    const char *origin = query_column(work, rows, INDEX_LIST_ORIGIN);
    key k = {.name = strcmp(origin, "c") ? NULL : name,
             .is_primary = !strcmp(origin, "pk"),
             .is_unique = sqlite3_column_int(rows, INDEX_LIST_UNIQUE) != 0};
    const char *fault = sqlite3_column_int(rows, INDEX_LIST_PARTIAL) ? "it has a WHERE clause"
                                                                     : read_parts(x, t, &k, name);
    if (!fault) add_key(x, t, &k);
    else if (x->has_schema) key_drop(x, t, &k, fault);
  }
  sqlite3_finalize(rows);
  if (!t->identity) return;
  // An INTEGER PRIMARY KEY has no index for the pragma to list.
  key primary = {.is_primary = true, .is_unique = true, .count = 1};
  primary.parts[0].column = t->identity;
  add_key(x, t, &primary);
}

// Finds the parent's key on the columns of `named`, and puts our own in its order.
static void find_target(reference *r, const key *named) {
  for (key *k = r->parent->keys; k && !r->target; k = k->next) {
    if (!k->is_unique || k->count != named->count) continue;
    key ordered = {0};
    FOR_EACH_PART (p, k)
      for (int i = 0; i < named->count; i++) {
        const column *to = named->parts[i].column;
        // A clause that names no columns means those of the primary key.
        bool is_implied = k->is_primary && p->column->key_position == i + 1;
        bool matches = to ? to == p->column : is_implied;
        if (!matches) continue;
        ordered.parts[ordered.count++] = r->own.parts[i];
        break;
      }
    if (ordered.count != k->count) continue;
    r->own = ordered;
    r->target = k;
  }
}

// Finds two keywords in a row, or the end. One alone might be a column's name.
static token find_pair(const char *sql, const char *before, const char *keyword) {
  token t = token_find(sql, before);
  while (t.kind != TOKEN_END && !token_is(token_after(t), keyword)) t = token_find(t.end, before);
  return t;
}

// No pragma tells this. SQLite numbers a table's foreign keys from the last one.
static bool is_deferred(const table *t, int number) {
  token first = token_find(t->object->sql, "REFERENCES");
  int count = 0;
  for (token k = first; k.kind != TOKEN_END; k = token_find(k.end, "REFERENCES")) count++;
  token own = first;
  for (int id = count - 1; id > number; id--) own = token_find(own.end, "REFERENCES");
  token next = token_find(own.end, "REFERENCES");
  return find_pair(own.end, "INITIALLY", "DEFERRED").start < next.start;
}

// Adds the pragma's row to the foreign key, and the parent's column to `named`. Returns false if
// either column is missing or the key is full.
static bool read_column_pair(task *work, sqlite3_stmt *rows, const table *t, reference *r,
                             key *named) {
  const char *to = query_column(work, rows, FOREIGN_KEY_LIST_TO);
  column *own = find_column(t, query_column(work, rows, FOREIGN_KEY_LIST_FROM));
  if (!own || named->count == KEY_MAX_COLUMNS) return false;
  column *other = r->parent && *to ? find_column(r->parent, to) : NULL;
  r->own.parts[r->own.count++].column = own;
  named->parts[named->count++].column = other;
  return other || !*to;
}

static void read_references(transfer *x, table *t) {
  task *work = x->task;
  sqlite3_stmt *rows = pragma(x, "foreign_key_list", t->name);
  bool has_row = query_step(work, rows);
  while (has_row) {
    int number = sqlite3_column_int(rows, FOREIGN_KEY_LIST_ID);
    reference *r = arena_alloc(&work->memory, sizeof *r);
    if (!r) break;
    *r = (reference){.next = t->references,
                     .parent = find_table(x, query_column(work, rows, FOREIGN_KEY_LIST_PARENT)),
                     .on_update = query_column(work, rows, FOREIGN_KEY_LIST_ON_UPDATE),
                     .on_delete = query_column(work, rows, FOREIGN_KEY_LIST_ON_DELETE),
                     .is_deferred = is_deferred(t, number)};
    t->references = r;
    key named = {0};
    bool is_usable = r->parent != NULL;
    do {
      if (!read_column_pair(work, rows, t, r, &named)) is_usable = false;
      has_row = query_step(work, rows);
    } while (has_row && sqlite3_column_int(rows, FOREIGN_KEY_LIST_ID) == number);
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
  const object *subject = object_is_table_or_view(o) ? o : catalog_find(&x->catalog, o->table);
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
  x->tables = arena_alloc(&x->task->memory, sizeof(table) * (size_t)(c->end - c->objects));
  x->end = x->tables;
  if (!task_ok(x->task)) return false;
  FOR_EACH_OBJECT (o, c) {
    warn_of_object(x, o, is_whole);
    if (o->kind != OBJECT_TABLE || !o->is_selected || object_is_internal(o)) continue;
    if (o->owner && is_whole) continue; // A shadow table goes only if it is asked for by name.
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
