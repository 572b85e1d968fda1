#include "substitutes.h"

#include "../../sql/schema_edit.h"
#include "../lacking.h"

bool collation_exists(task *t, const char *name) {
  if (!task_ok(t)) return false;
  sqlite3_finalize(query_prepare(t, "SELECT 'a' < 'b' COLLATE \"%w\"", name));
  if (task_ok(t)) return true;
  if (t->failure.code == FAIL_SQL) failure_clear(&t->failure);
  return false;
}

static size_t count_of(const script *s) { return buffer_count(&s->substitutes.items, substitute); }

static substitute *entry_at(const script *s, size_t index) {
  return buffer_items(&s->substitutes.items, substitute) + index;
}

static const char *stand_in_for(const script_options *o, const char *name) {
  for (size_t i = 0; i < o->collations.count; i++)
    if (!sqlite3_stricmp(option_text_at(o->collations, i), name))
      return option_text_at(o->stand_ins, i);
  return NULL;
}

// Whether SQLite takes this for the name of a collation, and lacks it. A keyword is no name.
static bool names_missing(task *t, const char *spelling) {
  if (!task_ok(t)) return false;
  sqlite3_finalize(query_prepare(t, "SELECT 'a' < 'b' COLLATE %s", spelling));
  bool is_missing = lacks_collation(&t->failure);
  if (t->failure.code == FAIL_SQL) failure_clear(&t->failure);
  return is_missing;
}

const substitute *substitutes_find(script *s, token name) {
  task *t = s->task;
  substitutes *all = &s->substitutes;
  substitute added = {.spelling =
                          arena_copy(&t->memory, name.start, (size_t)(name.end - name.start)),
                      .name = token_text(&t->memory, name)};
  if (!names_missing(t, added.spelling)) return NULL;
  for (size_t i = 0; i < count_of(s); i++)
    if (!strcmp(entry_at(s, i)->spelling, added.spelling)) return entry_at(s, i);
  if (!all->mark) {
    unsigned long long random = 0;
    sqlite3_randomness(sizeof random, &random);
    all->mark = arena_format(&t->memory, "/*%016llx ", random);
  }
  added.stand_in = stand_in_for(&s->options, added.name);
  // SQLite may trim a comment from the end of a definition, so the mark comes first.
  added.text = arena_format(&t->memory, "%s%d*/\"%w\"", all->mark, (int)count_of(s),
                            added.stand_in ? added.stand_in : "BINARY");
  buffer_push(&all->items, added);
  t->memory.failed |= all->items.failed;
  return task_ok(t) ? entry_at(s, count_of(s) - 1) : NULL;
}

// A row of the schema table that holds a swapped name.
typedef struct edit {
  int64_t rowid;
  const char *table, *sql;
  int64_t index_columns; // Of the table, as it was built.
} edit;

// The entry whose text ends with the name after this COLLATE, or NULL.
static substitute *swapped_after(const script *s, token collate, bool with_stand_in) {
  const char *end = token_after(collate).end;
  for (size_t i = 0; i < count_of(s); i++) {
    substitute *entry = entry_at(s, i);
    size_t size = strlen(entry->text);
    if ((entry->stand_in != NULL) != with_stand_in || (size_t)(end - collate.end) < size) continue;
    if (!memcmp(end - size, entry->text, size)) return entry;
  }
  return NULL;
}

// The definition as the script wrote it, or NULL if nothing is to change. It goes by tokens, since
// a script can read a mark and have a virtual table copy it into a quoted name.
static const char *original_of(script *s, const char *sql, bool with_stand_in) {
  buffer text = {0};
  const char *copied = sql;
  for (token t = statement_classify(sql).first; t.kind != TOKEN_END; t = token_after(t)) {
    substitute *entry = token_is(t, "COLLATE") ? swapped_after(s, t, with_stand_in) : NULL;
    if (!entry) continue;
    const char *end = token_after(t).end;
    buffer_append(&text, copied, (size_t)(end - copied) - strlen(entry->text));
    buffer_append_text(&text, entry->spelling);
    copied = end;
    entry->was_put_back = true;
  }
  if (copied == sql) return NULL;
  buffer_append(&text, copied, strlen(copied) + 1);
  arena *memory = &s->task->memory;
  memory->failed |= text.failed;
  const char *original = text.failed ? NULL : arena_text(memory, buffer_items(&text, char));
  buffer_free(&text);
  return original;
}

static int64_t count_index_columns(task *t, const char *schema, const char *table) {
  return query_integer(
      t, "SELECT count(*) FROM pragma_index_list(%Q, %Q) AS i, pragma_index_xinfo(i.name, %Q)",
      table, schema, schema);
}

static void find_edits(script *s, const char *schema, bool with_stand_in, buffer *edits) {
  task *t = s->task;
  sqlite3_stmt *rows = query_prepare(
      t, "SELECT rowid, tbl_name, sql FROM \"%w\".sqlite_master WHERE rootpage AND instr(sql, %Q)",
      schema, s->substitutes.mark);
  while (query_step(t, rows)) {
    edit found = {.rowid = sqlite3_column_int64(rows, 0), .table = query_column(t, rows, 1)};
    found.sql = original_of(s, query_column(t, rows, 2), with_stand_in);
    if (!found.sql) continue;
    if (with_stand_in) found.index_columns = count_index_columns(t, schema, found.table);
    buffer_push(edits, found);
  }
  sqlite3_finalize(rows);
  t->memory.failed |= edits->failed;
}

// A real change proves that the schema still loads, and has a rollback read it once more. The mark
// gives the view a name that is free.
static void reload(script *s, const char *schema) {
  task *t = s->task;
  query_run(t, "PRAGMA writable_schema=RESET");
  query_run(t, "CREATE VIEW \"%w\".\"%w\" AS SELECT 1", schema, s->substitutes.mark);
  query_run(t, "DROP VIEW \"%w\".\"%w\"", schema, s->substitutes.mark);
}

// SQLite merges keys, and columns of an index, whose collations have the same name. What it merged
// under a stand-in would be missing from the file once the names differ again.
static void check_layout(task *t, const char *schema, const edit *e) {
  if (count_index_columns(t, schema, e->table) == e->index_columns || !task_ok(t)) return;
  fail(&t->failure, FAIL_SQL,
       "the table %s indexes a column by two collations that the stand-in makes the same; name "
       "another with the option collations, or restore on a connection that has them",
       e->table);
}

static void put_back_in(script *s, const char *schema, bool with_stand_in) {
  task *t = s->task;
  buffer edits = {0};
  find_edits(s, schema, with_stand_in, &edits);
  const edit *all = buffer_items(&edits, edit);
  size_t count = buffer_count(&edits, edit);
  for (size_t i = 0; i < count && task_ok(t); i++)
    schema_edit_store(t, schema, all[i].rowid, all[i].sql);
  if (count) reload(s, schema);
  for (size_t i = 0; i < count && with_stand_in; i++) check_layout(t, schema, all + i);
  buffer_free(&edits);
}

void substitutes_put_back(script *s, bool with_stand_in) {
  task *t = s->task;
  if (!count_of(s)) return;
  bool was_writable = query_switch(t->db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, SWITCH_UNCHANGED);
  const char *schema;
  for (int d = 0; task_ok(t) && (schema = sqlite3_db_name(t->db, d)); d++)
    if (sqlite3_txn_state(t->db, schema) == SQLITE_TXN_WRITE) put_back_in(s, schema, with_stand_in);
  query_switch(t->db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, was_writable);
}
