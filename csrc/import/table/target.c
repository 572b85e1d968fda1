#include "target.h"

#include "../../sql/column_names.h"
#include "../../sql/token.h"

// A default may be a name, which there means its own text.
static const char *default_expression(arena *memory, const char *sql) {
  token t = token_at(sql);
  if (!*sql || token_is(t, "NULL")) return NULL;
  bool is_keyword =
      token_is(t, "TRUE") || token_is(t, "FALSE") || !sqlite3_strnicmp(t.start, "CURRENT_", 8);
  bool is_name =
      t.kind == TOKEN_QUOTED || (t.kind == TOKEN_WORD && !is_digit(*t.start) && !is_keyword);
  return is_name && token_after(t).kind == TOKEN_END
             ? arena_format(memory, "%Q", token_text(memory, t))
             : sql;
}

static bool read_columns(target *to) {
  task *t = to->task;
  buffer found = {0};
  to->rowid_column = -1;
  sqlite3_stmt *columns = query_prepare(t, "PRAGMA \"%w\".table_xinfo(%Q)", to->schema, to->name);
  while (query_step(t, columns)) {
    int hidden = sqlite3_column_int(columns, 6);
    target_column c = {query_column(t, columns, 1), column_kind_of(query_column(t, columns, 2)),
                       hidden > 1, default_expression(&t->memory, query_column(t, columns, 4)),
                       NULL};
    if (sqlite3_column_int(columns, 5)) to->rowid_column = (int)buffer_count(&found, target_column);
    if (hidden != 1) buffer_push(&found, c);
  }
  sqlite3_finalize(columns);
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

static void warn_of_unused_options(const target *to, const options *o) {
  bool has_types = options_is(o, "types", "text") || options_text(o, "typedColumn", NULL);
  if (has_types)
    task_warn(to->task, "OPTION_IGNORED", 0, "%s exists, so the option types has no effect",
              to->name);
  if (options_text(o, "key", NULL))
    task_warn(to->task, "OPTION_IGNORED", 0, "%s exists, so the option primaryKey has no effect",
              to->name);
}

static bool look_in(target *to, const char *schema) {
  const char *type = query_object_type(to->task, schema, to->name);
  if (type) to->schema = schema, to->exists = true, to->is_view = !strcmp(type, "view");
  return to->exists;
}

bool target_find(target *to, const options *o) {
  task *t = to->task;
  const char *schema = options_text(o, "schema", NULL);
  to->name = options_text(o, "table", "");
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
  warn_of_unused_options(to, o);
  return read_columns(to);
}

static int find_name(const char *const *names, int count, const char *name) {
  for (int i = 0; i < count; i++)
    if (!strcmp(names[i], name)) return i;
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

bool target_create(target *to, const survey *found) {
  task *t = to->task;
  const reader *r = found->reader;
  const options *o = r->options;
  if (!r->columns)
    return fail(&t->failure, FAIL_MALFORMED,
                "the input is empty, so there are no columns to create %s with", to->name);
  const char **names = arena_alloc(&t->memory, 2 * sizeof *names * (size_t)r->columns);
  if (!names) return task_ok(t);
  const char **types = names + r->columns;
  memcpy(names, r->names, sizeof *names * (size_t)r->columns);
  names_make_distinct(t, names, r->columns);

  size_t position = 0;
  for (const value *name; (name = options_next(o, "typedColumn", &position));) {
    int column = find_named(t, names, r->columns, "types", name->bytes);
    if (column >= 0) types[column] = options_next(o, "type", &position)->bytes;
  }
  buffer sql = {0};
  for (int i = 0; i < r->columns; i++) {
    const char *type = types[i]                         ? types[i]
                       : options_is(o, "types", "text") ? "TEXT"
                                                        : survey_type(found, i, names[i]);
    buffer_format(&sql, "%s\"%w\"%s%s", i ? ", " : "", names[i], *type ? " " : "", type);
  }
  int keys = 0;
  position = 0;
  for (const value *name; (name = options_next(o, "key", &position));) {
    int column = find_named(t, names, r->columns, "primaryKey", name->bytes);
    if (column >= 0)
      buffer_format(&sql, "%s\"%w\"", keys++ ? ", " : ", PRIMARY KEY (", names[column]);
  }
  query_run(t, "CREATE TABLE \"%w\".\"%w\"(%s%s)", to->schema, to->name,
            arena_take(&t->memory, &sql), keys ? ")" : "");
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
