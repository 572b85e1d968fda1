#include "bookkeeping.h"

#include "execute.h"
#include "notes.h"

// DROP finds its rows by these columns. A name that is cast to a BLOB equals no text.
static const struct {
  const char *name, *table_column, *index_column;
} tables[BOOKKEEPING_TABLES] = {
    {"SQLITE_SEQUENCE", "name", "name"},
    {"SQLITE_STAT1", "tbl", "idx"},
    {"SQLITE_STAT4", "tbl", "idx"},
};

static bool exists(task *t, const char *table) {
  return query_integer(t, "SELECT 1 FROM main.sqlite_master WHERE name = %Q COLLATE NOCASE", table);
}

static bool is_in_main(const statement *parsed) {
  return parsed->schema.kind == TOKEN_END || token_names(parsed->schema, "MAIN");
}

void bookkeeping_note_insert(script *s, const statement *parsed) {
  task *t = s->task;
  for (size_t i = 0; i < COUNT_OF(tables); i++) {
    if (!token_names(parsed->table, tables[i].name) || !is_in_main(parsed)) continue;
    int64_t *first = &s->replacing.first_own_row[i];
    int64_t next = 1;
    if (exists(t, tables[i].name))
      next = query_integer(t, "SELECT ifnull(max(rowid), 0) + 1 FROM main.%s", tables[i].name);
    if (!*first || next < *first) *first = next;
  }
}

// Casts the names in the script's own rows: those that may be about `name`, or else the hidden.
static void cast_names(script *s, const char *type, const char *name) {
  task *t = s->task;
  for (size_t i = 0; i < COUNT_OF(tables); i++) {
    long long first = s->replacing.first_own_row[i];
    if (!first || !exists(t, tables[i].name)) continue;
    const char *table = tables[i].table_column;
    const char *index = tables[i].index_column;
    // The prefix also finds the shadow tables of a virtual table. NOCASE folds as SQLite does in
    // names, even with Unicode on.
    const char *which =
        name ? arena_format(
                   &t->memory,
                   "substr(%s, 1, length(%Q)) = %Q COLLATE NOCASE OR %s = %Q COLLATE NOCASE", table,
                   name, name, index, name)
             : arena_format(&t->memory, "typeof(%s) = 'blob'", table);
    query_run(t,
              "UPDATE main.%s SET %s = CAST(%s AS %s), %s = CAST(%s AS %s)"
              " WHERE rowid >= %lld AND (%s)",
              tables[i].name, table, table, type, index, index, type, first, which);
  }
}

void bookkeeping_hide(script *s, const char *name) { cast_names(s, "BLOB", name); }

void bookkeeping_reveal(script *s) { cast_names(s, "TEXT", NULL); }

bool bookkeeping_handle_reset(script *s, const statement *parsed) {
  task *t = s->task;
  bool has_no_condition = parsed->rest.kind == TOKEN_END || token_is(parsed->rest, ";");
  bool is_reset = token_is(parsed->first, "DELETE") && has_no_condition && is_in_main(parsed) &&
                  token_names(parsed->table, "SQLITE_SEQUENCE");
  if (!is_reset || !script_begin_writing(s) || !exists(t, "SQLITE_SEQUENCE")) return false;
  buffer defined = {0};
  FOR_EACH_NOTE (n, s)
    if (n->kind == NOTE_DEFINED && !sqlite3_stricmp(n->schema, "main"))
      buffer_format(&defined, "%s%Q", defined.size ? "," : "", n->name);
  query_run(t,
            "DELETE FROM main.sqlite_sequence WHERE name COLLATE NOCASE IN (%s)"
            " OR name NOT IN (SELECT name FROM main.sqlite_master)",
            arena_take(&t->memory, &defined));
  return true;
}
