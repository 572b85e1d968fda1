#include "virtual_definition.h"

#include "query.h"

#define TABLE_INFO_NAME 1 // A column of PRAGMA table_info.

bool is_virtual_table_sql(const char *sql) {
  token t = token_at(sql);
  return token_accept(&t, "CREATE") && token_is(t, "VIRTUAL");
}

// The value of a name=value argument, or NULL.
static const char *module_option(arena *a, token t, const char *name) {
  for (; t.kind != TOKEN_END; t = token_after(t)) {
    token next = token_after(t);
    if (token_is(t, name) && token_accept(&next, "="))
      return next.kind == TOKEN_SYMBOL ? "" : token_text(a, next);
  }
  return NULL;
}

virtual_table virtual_table_describe(arena *a, const char *sql) {
  token module = token_after(token_find(sql, "USING"));
  virtual_table table = {.module = token_text(a, module), .is_fts5 = token_names(module, "FTS5")};
  if (token_names(module, "RTREE") || token_names(module, "RTREE_I32"))
    table.storage = STORAGE_RTREE;
  if (token_names(module, "FTS3")) table.storage = STORAGE_TEXT;
  if (table.is_fts5 || token_names(module, "FTS4")) {
    const char *content = module_option(a, module, "CONTENT");
    if (!content) table.storage = STORAGE_TEXT;
    else table.storage = *content ? STORAGE_EXTERNAL : STORAGE_INDEX;
    table.language = module_option(a, module, "LANGUAGEID");
    table.encodes_text = module_option(a, module, "COMPRESS") || module_option(a, module, "LOCALE");
  }
  return table;
}

const char *virtual_table_columns(task *t, const virtual_table *table, const char *schema,
                                  const char *name) {
  buffer list = {0};
  if (table->storage != STORAGE_RTREE) buffer_append_text(&list, "_rowid_");
  sqlite3_stmt *columns = query_prepare(t, "PRAGMA \"%w\".table_info(%Q)", schema, name);
  while (query_step(t, columns))
    buffer_format(&list, "%s\"%w\"", list.size ? "," : "",
                  query_column(t, columns, TABLE_INFO_NAME));
  sqlite3_finalize(columns);
  if (table->language) buffer_format(&list, ",\"%w\"", table->language);
  return arena_take(&t->memory, &list);
}

const char *const *virtual_table_shadows(const virtual_table *table) {
  static const char *const fts5[] = {"content", "config", "data", "idx", "docsize", NULL};
  static const char *const fts3[] = {"content", "segments", "segdir", "docsize", "stat", NULL};
  static const char *const rtree[] = {"rowid", "node", "parent", NULL};
  static const char *const none[] = {NULL};
  if (table->storage == STORAGE_UNKNOWN) return none;
  if (table->storage == STORAGE_RTREE) return rtree;
  const char *const *suffixes = table->is_fts5 ? fts5 : fts3;
  // If the table does not store its text, one that ends in _content is the user's own.
  return table->storage == STORAGE_TEXT ? suffixes : suffixes + 1;
}
