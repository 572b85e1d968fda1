#include "target.h"

#include "../../sql/column_names.h"
#include "../../sql/token.h"
#include "type_guess.h"

// The columns of PRAGMA table_xinfo, and the values of its `hidden`.
enum { XINFO_NAME = 1, XINFO_TYPE = 2, XINFO_DEFAULT = 4, XINFO_KEY = 5, XINFO_HIDDEN = 6 };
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

static bool read_columns(target *to) {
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
  if (!task_ok(t)) return false;
  for (to->count = 0; to->count < count; to->count++)
    to->names[to->count] = to->columns[to->count].name;
  return true;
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

static void warn_of_unused_options(const target *to) {
  const table_options *o = to->options;
  if (o->types == TYPES_ALL_TEXT)
    task_warn(to->task, "OPTION_IGNORED", 0,
              "%s exists, so the option types has no effect on its columns' types", to->name);
  if (o->typed_columns.count)
    task_warn(to->task, "OPTION_IGNORED", 0, "%s exists, so the option types has no effect",
              to->name);
  if (o->key_columns.count)
    task_warn(to->task, "OPTION_IGNORED", 0, "%s exists, so the option primaryKey has no effect",
              to->name);
}

static bool look_in(target *to, const char *schema) {
  const char *type = query_object_type(to->task, schema, to->name);
  if (!type) return false;
  to->schema = schema;
  to->exists = true;
  to->is_view = !strcmp(type, "view");
  return true;
}

bool target_find(target *to) {
  task *t = to->task;
  const char *schema = to->options->schema;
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
  warn_of_unused_options(to);
  return read_columns(to);
}

static int find_name(const char *const *names, int count, const char *name) {
  for (int i = 0; i < count; i++)
    if (!strcmp(names[i], name)) return i;
  int same_to_sqlite = names_find(names, count, name);
  if (same_to_sqlite >= 0) return same_to_sqlite;
  for (int i = 0; i < count; i++)
    if (names_resemble(names[i], name, strlen(name))) return i;
  return -1;
}

int target_match(const target *to, const char *name) {
  return find_name(to->names, to->count, name);
}

static int find_named(task *t, const char **names, int count, const char *option,
                      const char *name) {
  int column = find_name(names, count, name);
  if (column < 0)
    fail(&t->failure, FAIL_NO_SUCH_COLUMN,
         "the option %s names \"%s\", which is not a column of the input", option, name);
  return column;
}

// Sets the type of each column that the option types names.
static void place_given_types(const target *to, const char **names, int count, const char **types) {
  const table_options *o = to->options;
  for (size_t i = 0; i < o->typed_columns.count; i++) {
    int column = find_named(to->task, names, count, "types", option_text_at(o->typed_columns, i));
    if (column >= 0) types[column] = option_text_at(o->column_types, i);
  }
}

// For a column that the option types does not name.
static const char *choose_type(const survey *found, int column, const char *name) {
  if (found->options->types == TYPES_ALL_TEXT) return "TEXT";
  const char *declared = found->reader->types[column];
  return declared ? declared : type_guess(found, column, name);
}

static void write_primary_key(buffer *sql, const target *to, const char **names, int count) {
  option_list key = to->options->key_columns;
  for (size_t i = 0; i < key.count; i++) {
    int column = find_named(to->task, names, count, "primaryKey", option_text_at(key, i));
    if (column < 0) return;
    buffer_format(sql, "%s\"%w\"", i ? ", " : ", PRIMARY KEY (", names[column]);
  }
  if (key.count) buffer_append_text(sql, ")");
}

bool target_create(target *to, const survey *found) {
  task *t = to->task;
  int count = found->reader->columns;
  if (!count)
    return fail(&t->failure, FAIL_MALFORMED,
                "the input is empty, so there are no columns to create %s with", to->name);
  size_t size = sizeof(const char *) * (size_t)count;
  const char **names = arena_alloc(&t->memory, size);
  const char **types = arena_alloc(&t->memory, size);
  if (!names || !types) return task_ok(t);
  memcpy(names, found->reader->names, size);
  names_make_distinct(t, names, count);
  place_given_types(to, names, count, types);

  buffer sql = {0};
  for (int i = 0; i < count; i++) {
    const char *type = types[i] ? types[i] : choose_type(found, i, names[i]);
    buffer_format(&sql, "%s\"%w\"%s%s", i ? ", " : "", names[i], *type ? " " : "", type);
  }
  write_primary_key(&sql, to, names, count);
  query_run(t, "CREATE TABLE \"%w\".\"%w\"(%s)", to->schema, to->name,
            arena_take(&t->memory, &sql));
  return read_columns(to);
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
