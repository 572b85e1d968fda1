#include "xy_definition.h"

#include "../base/number.h"
#include "../sql/column_names.h"
#include "../sql/statement.h"

enum {
  ARG_SCHEMA = 1,
  ARG_TABLE = 3,
  ARG_KEY,
  ARG_DATA,
  ARG_TYPE,
  ARG_SCALES,
  ARG_OTHERS = ARG_SCALES + SCALE_COUNT,
  ARG_START,
  ARG_LENGTH
};

// Columns of PRAGMA table_list and PRAGMA table_xinfo.
enum { LIST_TYPE = 2, LIST_WITHOUT_ROWID = 4 };
enum { XINFO_NAME = 1, XINFO_KEY_POSITION = 5 };

// Every index up to twice this is exact as a double.
#define MAX_INDEX (INT64_C(1) << 52)

static bool is_quoted(const char *argument) {
  token t = token_at(argument);
  return t.kind == TOKEN_QUOTED && token_after(t).kind == TOKEN_END;
}

static const char *unquote(task *t, const char *argument) {
  return is_quoted(argument) ? token_text(&t->memory, token_at(argument))
                             : arena_text(&t->memory, argument);
}

static bool is_omitted(const char *text) { return !*text || !sqlite3_stricmp(text, "null"); }

static bool read_number(decimal *d, const char *text) {
  const char *end = text + strlen(text);
  return decimal_scan(d, text, end, '.') == end;
}

static int64_t read_index(task *t, const char *argument, const char *what, int64_t least) {
  decimal d;
  int64_t n = 0;
  if (!read_number(&d, unquote(t, argument)) || !decimal_to_integer(&d, &n))
    fail(&t->failure, FAIL_INVALID_ARGUMENT, "X %s must be integer", what);
  else if (n < least)
    fail(&t->failure, FAIL_INVALID_ARGUMENT, "X %s must be %s 0", what, least ? ">" : ">=");
  else if (n > MAX_INDEX) fail(&t->failure, FAIL_LIMIT, "X %s must be at most 2^52", what);
  return n;
}

static void read_others(xy_definition *d, task *t, const char *argument) {
  if (!is_quoted(argument))
    fail(&t->failure, FAIL_INVALID_ARGUMENT, "other columns must be quoted");
  d->others = unquote(t, argument);
  // They run as a statement of our own, where SQLite would allow what it denies to a schema.
  for (token word = token_at(d->others); word.kind != TOKEN_END; word = token_after(word)) {
    bool calls_file_function =
        statement_names_file_function(word) && token_is(token_after(word), "(");
    if (token_is(word, ";") || calls_file_function)
      fail(&t->failure, FAIL_FORBIDDEN, "other columns must be a select list that reaches no file");
  }
}

bool xy_parse(xy_definition *d, task *t, int argc, const char *const *argv) {
  if (argc <= ARG_DATA)
    return fail(&t->failure, FAIL_INVALID_ARGUMENT, "need at least 3 arguments");
  const char *type = argc > ARG_TYPE ? unquote(t, argv[ARG_TYPE]) : "";
  *d = (xy_definition){.schema = arena_text(&t->memory, argv[ARG_SCHEMA]),
                       .table = unquote(t, argv[ARG_TABLE]),
                       .key_name = unquote(t, argv[ARG_KEY]),
                       .data_name = unquote(t, argv[ARG_DATA]),
                       .others = "",
                       .type = sample_type_named(is_omitted(type) ? NULL : type),
                       .scales = {1, 0, 1, 0}};
  if (!d->type)
    fail(&t->failure, FAIL_INVALID_ARGUMENT, "unsupported type '%.40s'; %s", type,
         sample_type_names);
  for (int i = 0; i < SCALE_COUNT && ARG_SCALES + i < argc; i++) {
    const char *text = unquote(t, argv[ARG_SCALES + i]);
    decimal number;
    if (is_omitted(text)) continue;
    if (i < Y_SCALE) d->scales_x = true;
    else d->scales_y = true;
    if (read_number(&number, text)) d->scales[i] = decimal_to_real(&number);
    else d->scale_names[i] = text;
  }
  if (argc > ARG_OTHERS) read_others(d, t, argv[ARG_OTHERS]);
  if (argc > ARG_START) d->start = read_index(t, argv[ARG_START], "start index", 0);
  if (argc > ARG_LENGTH) d->length = read_index(t, argv[ARG_LENGTH], "length", 1);
  return task_ok(t);
}

// With the table's name, or SQLite would take a misspelt one for a string.
static const char *column_sql(const xy_definition *d, task *t, const char *name) {
  return name ? arena_format(&t->memory, "\"%w\".\"%w\"", d->table, name) : "NULL";
}

// Returns whether the master is an ordinary table.
static bool inspect_master(xy_definition *d, task *t) {
  sqlite3_stmt *list = query_prepare(t, "PRAGMA \"%w\".table_list(%Q)", d->schema, d->table);
  bool is_table = query_step(t, list) && !strcmp(query_column(t, list, LIST_TYPE), "table");
  d->has_rowid = is_table && !sqlite3_column_int(list, LIST_WITHOUT_ROWID);
  sqlite3_finalize(list);
  int keys = 0;
  bool is_in_primary_key = false;
  sqlite3_stmt *columns =
      is_table ? query_prepare(t, "PRAGMA \"%w\".table_xinfo(%Q)", d->schema, d->table) : NULL;
  while (query_step(t, columns)) {
    const char *name = query_column(t, columns, XINFO_NAME);
    if (!sqlite3_stricmp(name, "_rowid_")) d->has_rowid = false; // The column hides it.
    if (!sqlite3_column_int(columns, XINFO_KEY_POSITION)) continue;
    keys++;
    if (!sqlite3_stricmp(name, d->key_name)) is_in_primary_key = true;
  }
  sqlite3_finalize(columns);
  // A primary key that has no index of its own is the rowid.
  bool is_only_key = is_in_primary_key && keys == 1;
  d->key_is_rowid = is_only_key && d->has_rowid && !query_has_key_index(t, d->schema, d->table);
  return is_table;
}

static void build_query(xy_definition *d, task *t) {
  buffer sql = {0};
  d->key = column_sql(d, t, d->key_name);
  buffer_format(&sql, "SELECT %s, %s, %s", d->key, column_sql(d, t, d->data_name),
                column_sql(d, t, d->has_rowid ? "_rowid_" : NULL));
  for (int i = 0; i < SCALE_COUNT; i++)
    buffer_format(&sql, ", %s", column_sql(d, t, d->scale_names[i]));
  if (token_at(d->others).kind != TOKEN_END)
    buffer_format(&sql, ", %s%s", d->others, token_comment_closer(d->others));
  buffer_format(&sql, " FROM \"%w\".\"%w\"", d->schema, d->table);
  d->query = arena_take(&t->memory, &sql);
}

static void add_column(buffer *sql, const char *name, const char *type) {
  buffer_format(sql, type && *type ? "\"%w\" \"%w\", " : "\"%w\", ", name, type);
}

// The names of the columns that are not hidden. The arena has failed unless all of them are there.
static const char **visible_names(task *t, sqlite3_stmt *master, int count) {
  static const char *const own[] = {"key", "x", "y"};
  const char **names = arena_alloc(&t->memory, sizeof *names * (size_t)count);
  for (int i = 0; names && i < count; i++) {
    if (i < XY_OTHERS) names[i] = own[i];
    else
      names[i] = arena_text(&t->memory, sqlite3_column_name(master, i - XY_OTHERS + MASTER_OTHERS));
    if (!names[i]) t->memory.failed = true;
  }
  return names;
}

const char *xy_describe(xy_definition *d, task *t) {
  static const char *const hidden[] = {"blobtoxy_row", "blobtoxy_index", "rowid", "_rowid_", "oid"};
  bool is_table = inspect_master(d, t);
  build_query(d, t);
  sqlite3_stmt *master = query_prepare(t, "%s", d->query);
  const char *key_type = master ? sqlite3_column_decltype(master, MASTER_KEY) : NULL;
  d->key_kind = column_kind_of(key_type ? key_type : "");
  // An expression in a view may have an affinity that our column lacks.
  if (!is_table && !key_type) d->key = arena_format(&t->memory, "+%s", d->key);
  int master_count = master ? sqlite3_column_count(master) : 0;
  d->other_count = master_count > MASTER_OTHERS ? master_count - MASTER_OTHERS : 0;

  int count = XY_OTHERS + d->other_count;
  const char **names = visible_names(t, master, count);
  buffer sql = {0};
  if (!t->memory.failed) {
    names_make_distinct(t, names, count);
    add_column(&sql, "key", key_type);
    add_column(&sql, "x", d->scales_x || sample_is_real(d->type) ? "DOUBLE" : "INTEGER");
    add_column(&sql, "y", d->scales_y || sample_is_real(d->type) ? "DOUBLE" : "INTEGER");
    for (int i = 0; i < d->other_count; i++)
      add_column(&sql, names[XY_OTHERS + i], sqlite3_column_decltype(master, MASTER_OTHERS + i));
    // The documented rowid repeats, and SQLite drops rows whose rowid it has seen. So the table has
    // none, but a key of its own and hidden columns by the rowid's names.
    for (size_t i = 0; i < COUNT_OF(hidden); i++)
      if (i < XY_ROWID || names_find(names, count, hidden[i]) < 0)
        buffer_format(&sql, "%s INTEGER HIDDEN, ", hidden[i]);
  }
  sqlite3_finalize(master);
  return arena_format(&t->memory, "CREATE TABLE x(%sPRIMARY KEY (%s, %s)) WITHOUT ROWID",
                      arena_take(&t->memory, &sql), hidden[XY_ROW_ID], hidden[XY_INDEX]);
}
