#include "substitutes.h"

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

const substitute *substitutes_find(script *s, token name) {
  task *t = s->task;
  substitutes *all = &s->substitutes;
  substitute added = {.spelling =
                          arena_copy(&t->memory, name.start, (size_t)(name.end - name.start)),
                      .name = token_text(&t->memory, name)};
  if (collation_exists(t, added.name) || !task_ok(t)) return NULL;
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

// Defensive mode keeps a script from editing the schema. It is lifted for this one statement of
// ours, which only returns a name to where the script wrote it.
static bool put_back_in(task *t, const char *schema, const substitute *entry) {
  if (!query_integer(t, "SELECT 1 FROM \"%w\".sqlite_master WHERE instr(sql, %Q)", schema,
                     entry->text))
    return false;
  bool was_defensive = query_switch(t->db, SQLITE_DBCONFIG_DEFENSIVE, SWITCH_UNCHANGED);
  query_switch(t->db, SQLITE_DBCONFIG_DEFENSIVE, false);
  query_switch(t->db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, true);
  query_run(t, "UPDATE \"%w\".sqlite_master SET sql = replace(sql, %Q, %Q) WHERE instr(sql, %Q)",
            schema, entry->text, entry->spelling, entry->text);
  query_switch(t->db, SQLITE_DBCONFIG_DEFENSIVE, was_defensive);
  return true;
}

// A real change proves that the schema still loads, and has a rollback read it once more.
static void reload(task *t, const char *schema) {
  query_run(t, "PRAGMA writable_schema=RESET");
  query_run(t, "CREATE VIEW \"%w\".impexp_probe AS SELECT 1", schema);
  query_run(t, "DROP VIEW \"%w\".impexp_probe", schema);
}

void substitutes_put_back(script *s, bool with_stand_in) {
  task *t = s->task;
  if (!count_of(s)) return;
  bool was_writable = query_switch(t->db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, SWITCH_UNCHANGED);
  const char *schema;
  for (int d = 0; task_ok(t) && (schema = sqlite3_db_name(t->db, d)); d++) {
    if (sqlite3_txn_state(t->db, schema) != SQLITE_TXN_WRITE) continue;
    bool is_edited = false;
    for (size_t i = 0; i < count_of(s); i++) {
      substitute *entry = entry_at(s, i);
      if ((entry->stand_in != NULL) != with_stand_in || !put_back_in(t, schema, entry)) continue;
      entry->was_put_back = true;
      is_edited = true;
    }
    if (is_edited) reload(t, schema);
  }
  query_switch(t->db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, was_writable);
}
