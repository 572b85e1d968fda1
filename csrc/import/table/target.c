#include "target.h"

#include "../../sql/column_names.h"
#include "../../sql/token.h"
#include "selection.h"

// The columns of PRAGMA table_xinfo, and the values of its `hidden`.
enum {
  XINFO_NAME = 1,
  XINFO_TYPE = 2,
  XINFO_NOT_NULL = 3,
  XINFO_DEFAULT = 4,
  XINFO_KEY = 5,
  XINFO_HIDDEN = 6
};
enum { COLUMN_ORDINARY, COLUMN_HIDDEN, COLUMN_GENERATED_VIRTUAL, COLUMN_GENERATED_STORED };

// A default may be a name, which there means its own text.
static const char *default_expression(arena *memory, const char *sql) {
  token t = token_at(sql);
  if (!*sql || token_is(t, "NULL")) return NULL;
  bool is_keyword = token_is(t, "TRUE") || token_is(t, "FALSE") || token_is(t, "CURRENT_DATE") ||
                    token_is(t, "CURRENT_TIME") || token_is(t, "CURRENT_TIMESTAMP");
  bool is_name =
      t.kind == TOKEN_QUOTED || (t.kind == TOKEN_WORD && !is_digit(*t.start) && !is_keyword);
  if (!is_name || token_after(t).kind != TOKEN_END) return sql;
  return arena_format(memory, "%Q", token_text(memory, t));
}

bool target_read_columns(target *to) {
  task *t = to->task;
  buffer found = {0};
  to->rowid_column = -1;
  sqlite3_stmt *columns = query_prepare(t, "PRAGMA \"%w\".table_xinfo(%Q)", to->schema, to->name);
  while (query_step(t, columns)) {
    int hidden = sqlite3_column_int(columns, XINFO_HIDDEN);
    const char *type = query_column(t, columns, XINFO_TYPE);
    target_column c = {
        .name = query_column(t, columns, XINFO_NAME),
        .type = type,
        .kind = column_kind_of(type),
        .purpose = column_purpose_of(type),
        .is_generated = hidden >= COLUMN_GENERATED_VIRTUAL,
        .is_not_null = sqlite3_column_int(columns, XINFO_NOT_NULL),
        .default_sql = default_expression(&t->memory, query_column(t, columns, XINFO_DEFAULT)),
    };
    if (sqlite3_column_int(columns, XINFO_KEY))
      to->rowid_column = (int)buffer_count(&found, target_column);
    if (hidden != COLUMN_HIDDEN) buffer_push(&found, c);
  }
  sqlite3_finalize(columns);
  // Every primary key but an INTEGER PRIMARY KEY has an index.
  if (to->rowid_column >= 0 && query_has_key_index(t, to->schema, to->name)) to->rowid_column = -1;
  int count = (int)buffer_count(&found, target_column);
  to->columns = (target_column *)(void *)arena_take(&t->memory, &found);
  to->names = arena_alloc(&t->memory, sizeof(char *) * (size_t)(count + 1));
  if (count > READER_MAX_COLUMNS)
    fail(&t->failure, FAIL_LIMIT, "the table has more than %d columns", READER_MAX_COLUMNS);
  to->count = 0;
  if (!task_ok(t)) return false;
  for (; to->count < count; to->count++) to->names[to->count] = to->columns[to->count].name;
  return true;
}

bool target_is_virtual(const target *to) {
  return query_integer(to->task,
                       "SELECT 1 FROM \"%w\".sqlite_master WHERE type = 'table' AND rootpage = 0"
                       " AND name = %Q COLLATE NOCASE",
                       to->schema, to->name);
}

// The table's options follow its last parenthesis.
bool target_is_strict(const target *to) {
  const char *sql = query_text(
      to->task,
      "SELECT sql FROM \"%w\".sqlite_master WHERE type = 'table' AND name = %Q COLLATE NOCASE",
      to->schema, to->name);
  bool is_strict = false;
  for (token word = token_at(sql ? sql : ""); word.kind != TOKEN_END; word = token_after(word))
    is_strict = token_is(word, "STRICT") || (is_strict && !token_is(word, ")"));
  return is_strict;
}

// A writer's lock on another database does not matter if the table is not in the schema that the
// connection has read from there before.
static void excuse_lock(target *to, const char *schema) {
  task *t = to->task;
  if (t->failure.code != FAIL_BUSY) return;
  failure busy = t->failure;
  failure_clear(&t->failure);
  sqlite3_finalize(query_prepare(t, "SELECT 1 FROM \"%w\".\"%w\"", schema, to->name));
  if (t->failure.code == FAIL_NO_SUCH_TABLE) failure_clear(&t->failure);
  else fail_with(&t->failure, &busy);
}

void target_warn_of_unused_options(const target *to) {
  const table_options *o = to->options;
  if (!to->exists) return;
  bool makes_columns = o->extra_columns == EXTRA_ADDED;
  if (o->types == TYPES_ALL_TEXT && !makes_columns)
    task_warn(to->task, "OPTION_IGNORED", 0,
              "%s exists, so the option types has no effect on its columns' types", to->name);
  if (o->typed_columns.count && !makes_columns)
    task_warn(to->task, "OPTION_IGNORED", 0, "%s exists, so the option types has no effect",
              to->name);
  // An upsert names the key for its first run, which creates the table.
  if (o->key_columns.count && o->on_conflict != CONFLICT_UPDATES)
    task_warn(to->task, "OPTION_IGNORED", 0, "%s exists, so the option primaryKey has no effect",
              to->name);
}

static bool look_in(target *to, const char *schema) {
  if (to->is_not_in_main && !strcmp(schema, "main")) return false;
  const char *type = query_object_type(to->task, schema, to->name);
  if (!type) return false;
  to->schema = schema;
  to->exists = true;
  to->is_view = !strcmp(type, "view");
  return true;
}

bool target_find(target *to, const char *schema) {
  task *t = to->task;
  if (!schema) schema = to->options->schema;
  to->name = to->options->table;
  to->schema = schema ? schema : "main";
  // As an export does: main first, and then wherever SQL would look.
  look_in(to, to->schema);
  if (t->failure.code == FAIL_NO_SUCH_TABLE) {
    failure_clear(&t->failure);
    fail(&t->failure, FAIL_NO_SUCH_TABLE, "no such schema: %s", to->schema);
  }
  for (int i = 1; !schema && !to->exists && sqlite3_db_name(t->db, i); i++)
    if (!look_in(to, sqlite3_db_name(t->db, i))) excuse_lock(to, sqlite3_db_name(t->db, i));
  if (!to->exists) return task_ok(t);
  target_read_columns(to);
  to->found_count = to->count;
  return task_ok(t);
}

// An input without a header may leave the generated columns out, or not. Its width tells which.
static int column_by_position(const target *to, const reader *r, int rank) {
  int width = to->options->chosen.count ? (int)to->options->chosen.count : r->columns;
  bool has_generated = width == to->found_count;
  int position = 0;
  for (int column = 0; column < to->count; column++) {
    if (to->columns[column].is_generated && !has_generated) continue;
    if (position == rank) return column;
    position++;
  }
  return -1;
}

int target_column_for(const target *to, const reader *r, int input) {
  const table_options *o = to->options;
  if (!to->exists) return input < to->made_from_count ? to->made_from[input] : -1;
  if (r->is_positional && !selection_new_name(o, r, input))
    return column_by_position(to, r, selection_rank(o, r, input));
  return names_match(to->names, to->count, selection_name(o, r, input));
}

bool target_default(target *to, int column, arena *memory, value *v) {
  task *t = to->task;
  target_column *c = &to->columns[column];
  if (!c->default_value) c->default_value = query_prepare(t, "SELECT %s", c->default_sql);
  if (query_step(t, c->default_value) &&
      !query_read_value(sqlite3_column_value(c->default_value, 0), v))
    fail_memory(&t->failure);
  if (task_ok(t) && value_has_bytes(v))
    v->bytes = arena_copy(memory, v->size ? v->bytes : "", v->size);
  sqlite3_reset(c->default_value);
  return memory->failed ? fail_memory(&t->failure) : task_ok(t);
}

void target_close(target *to) {
  for (int i = 0; i < to->count; i++) sqlite3_finalize(to->columns[i].default_value);
}
