#include "upsert.h"

#include "../../sql/column_names.h"
#include "../../sql/token.h"
#include "selection.h"
#include "unique_keys.h"

#define FOR_EACH_KEY(key, u)                                                                       \
  for (const unique_key *key = buffer_items(&(u)->keys, unique_key);                               \
       key && key < buffer_items(&(u)->keys, unique_key) + buffer_count(&(u)->keys, unique_key);   \
       key++)

static int count_given(const upsert *u, key_parts parts) {
  int count = 0;
  for (int i = 0; i < parts.count; i++) count += u->given[parts.items[i].column];
  return count;
}

static bool is_given(const upsert *u, const unique_key *key) {
  return count_given(u, key->parts) == key->parts.count;
}

static const unique_key *first_given_key(const upsert *u) {
  FOR_EACH_KEY (key, u)
    if (is_given(u, key)) return key;
  return NULL;
}

static bool identifies(const upsert *u, const unique_key *key) {
  const unique_key *first = first_given_key(u);
  return first->is_primary ? key == first : is_given(u, key);
}

// Whether comparing columns finds the row. Otherwise only SQLite's upsert can.
static bool is_comparable(const upsert *u, const unique_key *key) {
  return !key->has_expression && !count_given(u, key->condition_parts);
}

static int parameter_of(const upsert *u, int column) {
  int place = 0;
  while (u->shaper->columns[place] != column) place++;
  return place + 1;
}

static int count_identifying(const upsert *u) {
  int count = 0;
  FOR_EACH_KEY (key, u) count += identifies(u, key);
  return count;
}

// Whether the row that `key` finds keeps its value there. To assign a key its own value would fire
// the triggers of that column, and have SQLite search the children once for each row.
static bool is_kept(const upsert *u, const unique_key *key, int column) {
  for (int i = 0; i < key->parts.count; i++) {
    const key_part *part = key->parts.items + i;
    if (part->column != column) continue;
    if (key->is_primary) return true;
    bool is_exact = !key->has_expression && !sqlite3_stricmp(part->collation, "BINARY");
    return is_exact && count_identifying(u) == 1;
  }
  return false;
}

static void write_assignments(const upsert *u, buffer *sql, bool uses_parameters) {
  const target *to = u->shaper->target;
  const unique_key *key = first_given_key(u);
  const char *separator = " SET ";
  size_t start = sql->size;
  for (int column = 0; column < to->count; column++) {
    if (!u->given[column] || is_kept(u, key, column)) continue;
    buffer_format(sql, "%s\"%w\"=", separator, to->names[column]);
    if (uses_parameters) buffer_format(sql, "?%d", parameter_of(u, column));
    else buffer_format(sql, "excluded.\"%w\"", to->names[column]);
    separator = ",";
  }
  // A row that is all key has nothing to change, and is to count all the same.
  const char *name = to->names[key->parts.items[0].column];
  if (sql->size == start) buffer_format(sql, " SET \"%w\"=\"%w\"", name, name);
}

static void write_comparison(const upsert *u, buffer *sql, const unique_key *key) {
  for (int i = 0; i < key->parts.count; i++) {
    const key_part *part = key->parts.items + i;
    buffer_format(sql, "%s\"%w\"=?%d", i ? " AND " : "", u->shaper->target->names[part->column],
                  parameter_of(u, part->column));
    if (part->collation) buffer_format(sql, " COLLATE \"%w\"", part->collation);
  }
  if (key->condition) buffer_format(sql, " AND (%s)", key->condition);
}

static void write_search(const upsert *u, buffer *sql) {
  const char *separator = " WHERE ";
  FOR_EACH_KEY (key, u) {
    if (!identifies(u, key) || !is_comparable(u, key)) continue;
    buffer_append_text(sql, separator);
    write_comparison(u, sql, key);
    separator = " OR ";
  }
}

static bool has_comparable_key(const upsert *u) {
  FOR_EACH_KEY (key, u)
    if (identifies(u, key) && is_comparable(u, key)) return true;
  return false;
}

// A row that finds two others breaks a key, and fails.
static void write_update(const upsert *u, upsert_shape *shape) {
  const target *to = u->shaper->target;
  buffer_format(&shape->update, "UPDATE%s \"%w\".\"%w\"", u->must_abort ? " OR ABORT" : "",
                to->schema, to->name);
  write_assignments(u, &shape->update, true);
  write_search(u, &shape->update);
  if (inserter_is_plain(u->plain)) return;
  buffer_format(&shape->lookup, "SELECT 1 FROM \"%w\".\"%w\"", to->schema, to->name);
  write_search(u, &shape->lookup);
}

// Only one clause: before SQLite 3.45.2, two that mean the same index corrupt it.
static void write_tail(const upsert *u, buffer *sql) {
  const unique_key *chosen = first_given_key(u);
  FOR_EACH_KEY (key, u)
    if (identifies(u, key) && !is_comparable(u, key) && is_comparable(u, chosen)) chosen = key;
  buffer_format(sql, " ON CONFLICT%s DO UPDATE", chosen->conflict_target);
  write_assignments(u, sql, false);
}

static bool needs_update_first(upsert *u) {
  if (count_identifying(u) > 1 || !inserter_is_plain(u->plain)) return true;
  // A new row may lie outside a partial index by its defaults, and then meets no conflict.
  if (first_given_key(u)->condition) return true;
  const target *to = u->shaper->target;
  for (int column = 0; column < to->count; column++) {
    const target_column *c = to->columns + column;
    if (u->given[column]) continue;
    if (u->has_checks || c->is_generated || (c->is_not_null && !c->default_sql)) return true;
  }
  return false;
}

static void free_shape(upsert_shape *shape) {
  inserter_close(&shape->inserter);
  buffer_free(&shape->given);
  buffer_free(&shape->tail);
  buffer_free(&shape->update);
  buffer_free(&shape->lookup);
}

// Takes the place of the oldest once all are in use.
static inserter *make_shape(upsert *u) {
  const inserter *plain = u->plain;
  upsert_shape *shape = &u->shapes[u->shapes_made++ % UPSERT_SHAPES];
  free_shape(shape);
  buffer_append(&shape->given, u->given, sizeof(bool) * (size_t)u->shaper->target->count);
  write_tail(u, &shape->tail);
  if (has_comparable_key(u) && needs_update_first(u)) write_update(u, shape);
  shape->inserter = (inserter){.task = plain->task,
                               .head = plain->head,
                               .schema = plain->schema,
                               .table = plain->table,
                               .columns = plain->columns,
                               .tail = buffer_text(&shape->tail),
                               .update = shape->update.size ? buffer_text(&shape->update) : NULL,
                               .lookup = shape->lookup.size ? buffer_text(&shape->lookup) : NULL};
  plain->task->memory.failed |=
      shape->given.failed || shape->tail.failed || shape->update.failed || shape->lookup.failed;
  u->has_met_key = true;
  return &shape->inserter;
}

// An empty INTEGER PRIMARY KEY asks for a new one.
static bool gives(const shaper *s, const value *row, int place) {
  if (row[place].flags & FIELD_ABSENT) return false;
  return row[place].type != VALUE_NULL || s->columns[place] != s->target->rowid_column;
}

inserter *upsert_inserter(upsert *u, const value *row) {
  const shaper *s = u->shaper;
  for (int place = 0; place < s->width; place++) u->given[s->columns[place]] = gives(s, row, place);
  for (size_t i = 0; i < u->shapes_made && i < UPSERT_SHAPES; i++) {
    const buffer *given = &u->shapes[i].given;
    if (given->size && !memcmp(given->data, u->given, given->size)) return &u->shapes[i].inserter;
  }
  return first_given_key(u) ? make_shape(u) : u->plain;
}

inserter *upsert_run_inserter(upsert *u, row_run rows) {
  const shaper *s = u->shaper;
  inserter *in = upsert_inserter(u, rows.first);
  if (in->update) return NULL;
  for (int place = 0; place < s->width; place++) {
    bool is_rowid = s->columns[place] == s->target->rowid_column;
    bool is_given = u->given[s->columns[place]];
    // Which keys SQLite invents among rows that update can only be told row by row.
    if (is_rowid && !is_given && in->tail) return NULL;
    if (s->reader->has_fixed_columns && !is_rowid) continue;
    for (size_t i = 1; i < rows.count; i++)
      if (gives(s, rows.first + i * rows.stride, place) != is_given) return NULL;
  }
  return in;
}

static const char *list_keys(const upsert *u) {
  const target *to = u->shaper->target;
  buffer list = {0};
  FOR_EACH_KEY (key, u) {
    if (list.size) buffer_append_text(&list, " or ");
    for (int i = 0; i < key->parts.count; i++)
      buffer_format(&list, "%s%s", i ? ", " : "(", to->names[key->parts.items[i].column]);
    buffer_append_text(&list, ")");
  }
  return arena_take(&to->task->memory, &list);
}

static void refuse_without_key(const upsert *u) {
  const target *to = u->shaper->target;
  failure *f = &to->task->failure;
  if (u->keys.size)
    fail_at(f, FAIL_NO_SUCH_COLUMN, u->shaper->reader->header_line,
            "to update rows of %s, the input needs the columns of a unique key: %s", to->name,
            list_keys(u));
  else if (to->is_view || target_is_virtual(to))
    fail(f, FAIL_INVALID_ARGUMENT, "%s is a %s, which has no unique key to update rows by",
         to->name, to->is_view ? "view" : "virtual table");
  else
    fail(f, FAIL_INVALID_ARGUMENT, "to update rows, %s needs a unique key; %s", to->name,
         to->exists ? "create a unique index on it" : "set the option primaryKey");
}

// In NOT NULL ON CONFLICT REPLACE, it is only the value that is replaced.
static bool replaces_rows(const char *definition) {
  for (token word = token_at(definition); word.kind != TOKEN_END; word = token_after(word)) {
    token next = token_after(word);
    bool is_clause = token_accept(&next, "ON") && token_accept(&next, "CONFLICT");
    if (is_clause && token_is(next, "REPLACE") && !token_is(word, "NULL")) return true;
  }
  return false;
}

// The option primaryKey may call a column by its name in the table, or in the input.
static bool is_named_key(const target *to, const unique_key *key) {
  const table_options *o = to->options;
  size_t named = 0;
  for (size_t i = 0; i < o->key_columns.count; i++) {
    const char *name = option_text_at(o->key_columns, i);
    int column = names_match(to->names, to->count, name);
    if (column < 0) column = names_match(to->names, to->count, selection_renamed(o, name));
    for (int part = 0; part < key->parts.count; part++)
      named += key->parts.items[part].column == column;
  }
  return named == o->key_columns.count && named == (size_t)key->parts.count;
}

// The option is right for a first run, which creates the table, but chooses no key after that.
static void warn_of_other_key(const upsert *u) {
  const target *to = u->shaper->target;
  if (!to->exists || !to->options->key_columns.count || !first_given_key(u)) return;
  FOR_EACH_KEY (key, u) {
    // Where each row gives other columns, any key may turn out to be the one.
    bool may_identify = !u->shaper->reader->has_fixed_columns || identifies(u, key);
    if (may_identify && is_named_key(to, key)) return;
  }
  task_warn(to->task, "OPTION_IGNORED", 0,
            "%s exists, so the option primaryKey has no effect; rows are known by the first that "
            "they give of %s",
            to->name, list_keys(u));
}

void upsert_begin(upsert *u, const shaper *s, inserter *plain) {
  const target *to = s->target;
  u->shaper = s;
  u->plain = plain;
  unique_keys_read(to, &u->keys);
  const char *definition = query_text(
      to->task,
      "SELECT sql FROM \"%w\".sqlite_master WHERE type = 'table' AND name = %Q COLLATE NOCASE",
      to->schema, to->name);
  // AUTOINCREMENT would use up a number for each row that is updated.
  u->has_checks = definition && (token_find(definition, "CHECK").kind != TOKEN_END ||
                                 token_find(definition, "AUTOINCREMENT").kind != TOKEN_END);
  // An update must not delete a third row that has one of its values.
  u->must_abort = definition && replaces_rows(definition);
  const inserter *aborting = u->must_abort ? inserter_aborting(plain) : NULL;
  if (aborting) plain->head = aborting->head;
  for (int place = 0; place < s->width; place++) u->given[s->columns[place]] = true;
  if (task_ok(to->task)) warn_of_other_key(u);
  if (task_ok(to->task) && s->width && !first_given_key(u)) refuse_without_key(u);
}

void upsert_end(upsert *u, bool has_stored) {
  if (has_stored && !u->has_met_key)
    task_warn(u->plain->task, "NO_KEY", 0,
              "no row gave a unique key of %s, so all were added as new: %s",
              u->shaper->target->name, list_keys(u));
  for (size_t i = 0; i < UPSERT_SHAPES; i++) free_shape(&u->shapes[i]);
  buffer_free(&u->keys);
}
