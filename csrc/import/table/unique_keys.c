#include "unique_keys.h"

#include "../../sql/column_names.h"
#include "../../sql/token.h"

// The columns of the query for the indexes, and of PRAGMA index_xinfo.
enum { INDEX_NAME, INDEX_IS_PRIMARY, INDEX_IS_PARTIAL, INDEX_SQL };
enum { PART_NAME = 2, PART_COLLATION = 4, PART_IS_KEY = 5 };

static key_parts take_parts(task *t, buffer *found) {
  int count = (int)buffer_count(found, key_part);
  const void *items = arena_take(&t->memory, found);
  return (key_parts){items, task_ok(t) ? count : 0};
}

// The columns that SQL names before `end`, which may be NULL.
static key_parts named_columns(const target *to, const char *sql, const char *end) {
  buffer found = {0};
  for (token word = token_at(sql); word.kind != TOKEN_END; word = token_after(word)) {
    if (end && word.start >= end) break;
    bool is_function = token_is(token_after(word), "(");
    if (word.kind == TOKEN_SYMBOL || *word.start == '\'' || is_function) continue;
    key_part part = {names_find(to->names, to->count, token_text(&to->task->memory, word)), NULL};
    if (part.column >= 0) buffer_push(&found, part);
  }
  return take_parts(to->task, &found);
}

static token closing_parenthesis(token open) {
  int depth = 0;
  token word = open;
  for (; word.kind != TOKEN_END; word = token_after(word)) {
    depth += token_is(word, "(") - token_is(word, ")");
    if (!depth) break;
  }
  return word;
}

// From its first parenthesis on, CREATE INDEX has the very syntax of a conflict target.
static void read_definition(const target *to, unique_key *key, const char *sql) {
  arena *memory = &to->task->memory;
  token open = token_find(sql, "(");
  token close = closing_parenthesis(open);
  const char *closer = token_comment_closer(open.start);
  key->conflict_target = arena_format(memory, "%s%s", open.start, closer);
  if (key->has_expression) key->parts = named_columns(to, open.start, close.start);
  token where = token_after(close);
  if (!token_is(where, "WHERE")) return;
  key->condition = arena_format(memory, "%s%s", where.end, closer);
  key->condition_parts = named_columns(to, where.end, NULL);
}

static void read_parts(const target *to, unique_key *key, const char *index) {
  task *t = to->task;
  buffer parts = {0};
  buffer sql = {0};
  sqlite3_stmt *rows = query_prepare(t, "PRAGMA \"%w\".index_xinfo(%Q)", to->schema, index);
  while (query_step(t, rows) && sqlite3_column_int(rows, PART_IS_KEY)) {
    const char *name = query_column(t, rows, PART_NAME);
    key_part part = {names_find(to->names, to->count, name), query_column(t, rows, PART_COLLATION)};
    key->has_expression |= sqlite3_column_type(rows, PART_NAME) == SQLITE_NULL || part.column < 0;
    buffer_format(&sql, "%c\"%w\" COLLATE \"%w\"", sql.size ? ',' : '(', name, part.collation);
    if (!key->has_expression) buffer_push(&parts, part);
  }
  sqlite3_finalize(rows);
  buffer_append_text(&sql, ")");
  key->conflict_target = arena_take(&t->memory, &sql);
  key->parts = take_parts(t, &parts);
}

static unique_key rowid_key(const target *to) {
  task *t = to->task;
  buffer parts = {0};
  key_part rowid = {to->rowid_column, NULL};
  buffer_push(&parts, rowid);
  return (unique_key){
      .is_primary = true,
      .parts = take_parts(t, &parts),
      .conflict_target = arena_format(&t->memory, "(\"%w\")", to->names[to->rowid_column]),
  };
}

void unique_keys_read(const target *to, buffer *keys) {
  task *t = to->task;
  if (to->rowid_column >= 0) {
    unique_key key = rowid_key(to);
    buffer_push(keys, key);
  }
  sqlite3_stmt *indexes =
      query_prepare(t,
                    "SELECT i.name, origin = 'pk', partial, sql FROM pragma_index_list(%Q, %Q) AS i"
                    " LEFT JOIN \"%w\".sqlite_master AS m ON m.type = 'index' AND m.name = i.name"
                    " WHERE \"unique\" ORDER BY 2 DESC, seq DESC",
                    to->name, to->schema, to->schema);
  while (query_step(t, indexes)) {
    unique_key key = {.is_primary = sqlite3_column_int(indexes, INDEX_IS_PRIMARY)};
    read_parts(to, &key, query_column(t, indexes, INDEX_NAME));
    if (key.has_expression || sqlite3_column_int(indexes, INDEX_IS_PARTIAL))
      read_definition(to, &key, query_column(t, indexes, INDEX_SQL));
    if (key.parts.count) buffer_push(keys, key);
  }
  sqlite3_finalize(indexes);
  t->memory.failed |= keys->failed;
}
