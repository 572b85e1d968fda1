#include "dropping.h"

#include "../../sql/authorizer.h"
#include "../keys/enforcement.h"
#include "../keys/orphans.h"
#include "bookkeeping.h"
#include "notes.h"

static sqlite3_stmt *list_children(task *t, const char *schema, const char *parent) {
  return query_prepare(t,
                       "SELECT DISTINCT t.name"
                       " FROM \"%w\".sqlite_master AS t, pragma_foreign_key_list(t.name, %Q) AS k"
                       " WHERE t.type = 'table' AND t.rootpage > 0"
                       " AND k.\"table\" = %Q COLLATE NOCASE",
                       schema, schema, parent);
}

static void protect_children(script *s, const char *schema, const char *name) {
  task *t = s->task;
  replacing *r = &s->replacing;
  if (!s->keys.was_on && !s->keys.is_on) return;
  sqlite3_stmt *children = list_children(t, schema, name);
  bool is_parent = query_step(t, children);
  sqlite3_finalize(children);
  bool has_keys =
      is_parent || query_integer(t, "SELECT 1 FROM pragma_foreign_key_list(%Q, %Q)", name, schema);
  // With the keys off, SQLite's count of those violations would go wrong.
  if (has_keys && !s->keys.is_postponed && enforcement_has_pending(t->db))
    fail(&t->failure, FAIL_CONSTRAINT,
         "cannot replace %s while the transaction has foreign key violations pending; mend those "
         "first",
         name);
  if (!is_parent) return;
  if (!r->knows_old_orphans) orphans_note_old(&r->orphans, true);
  r->knows_old_orphans = true;
  notes_add(s, (note){NOTE_DROPPED_PARENT, schema, name, .had_keys_on = s->keys.is_on});
}

// Notes the indexes and triggers that the schema `holder` has on the table.
static void note_dependents(script *s, const char *holder, const char *table) {
  task *t = s->task;
  sqlite3_stmt *rows =
      query_prepare(t,
                    "SELECT name, type FROM \"%w\".sqlite_master WHERE sql NOT NULL"
                    " AND type IN ('index', 'trigger') AND tbl_name = %Q COLLATE NOCASE",
                    holder, table);
  while (query_step(t, rows))
    notes_add(s, (note){NOTE_LOST, holder, query_column(t, rows, 0),
                        .type = query_column(t, rows, 1), .table = table});
  sqlite3_finalize(rows);
}

void dropping_run(script *s, const char *schema, const char *type, const char *name) {
  task *t = s->task;
  bool is_table = !strcmp(type, "table");
  if (is_table) protect_children(s, schema, name);
  if (is_table || !strcmp(type, "view")) {
    note_dependents(s, schema, name);
    if (sqlite3_stricmp(schema, "temp")) note_dependents(s, "temp", name);
  }
  bookkeeping_hide(s, name);
  bool was_enforcing = enforcement_switch(t->db, SWITCH_UNCHANGED);
  enforcement_switch(t->db, false);
  sqlite3_stmt *drop = query_prepare(t, "DROP %s \"%w\".\"%w\"", type, schema, name);
  authorizer_check_write(t, drop);
  while (query_step(t, drop)) continue;
  sqlite3_finalize(drop);
  enforcement_switch(t->db, was_enforcing);
  bookkeeping_reveal(s);
}

// The table of an index or a trigger, the name of a table or a view, or NULL if there is none.
static const char *table_of(task *t, const char *schema, const char *type, const char *name) {
  return query_text(t,
                    "SELECT tbl_name FROM \"%w\".sqlite_master"
                    " WHERE (type = 'trigger') = %d AND name = %Q COLLATE NOCASE",
                    schema, !strcmp(type, "trigger"), name);
}

void dropping_note_displaced(script *s, const char *schema, const char *type, const char *name) {
  const char *table = table_of(s->task, schema, type, name);
  if (table) notes_add(s, (note){NOTE_DISPLACED, schema, name, .type = type, .table = table});
}

// The script answers for the tables that it defines, unless it has the keys on.
static void check_orphans(script *s) {
  task *t = s->task;
  ledger *l = &s->replacing.orphans;
  if (!s->replacing.knows_old_orphans || !orphans_find_new(l)) return;
  sqlite3_stmt *row =
      ledger_query(l, "SELECT DISTINCT name, parent FROM orphans", LEDGER_NO_ARGUMENTS);
  for (bool has_row = row != NULL; has_row; has_row = query_step(t, row)) {
    const char *child = query_column(t, row, 0);
    const note *parent = notes_find(s, NOTE_DROPPED_PARENT, NULL, query_column(t, row, 1));
    if (!parent || (!parent->had_keys_on && notes_find(s, NOTE_DEFINED, parent->schema, child)))
      continue;
    t->failure.sqlite_code = SQLITE_CONSTRAINT_FOREIGNKEY;
    fail_at(&t->failure, FAIL_CONSTRAINT, parent->line,
            "FOREIGN KEY constraint failed: a row of %s has no parent in %s, which %s replaced",
            child, parent->name,
            s->options.drops_existing ? "the option dropExisting" : "the script");
  }
}

// A child cannot be written to unless the columns that it refers to are a unique key.
static void check_keys_fit(script *s, const note *parent) {
  task *t = s->task;
  sqlite3_stmt *children = list_children(t, parent->schema, parent->name);
  const char *mismatch = arena_format(&t->memory, "referencing \"%w\"", parent->name);
  while (query_step(t, children)) {
    const char *child = query_column(t, children, 0);
    if (notes_find(s, NOTE_DEFINED, parent->schema, child)) continue;
    sqlite3_finalize(
        query_prepare(t, "PRAGMA \"%w\".foreign_key_check(%Q)", parent->schema, child));
    if (t->failure.code != FAIL_SQL) continue;
    const char *found = strstr(t->failure.message, "referencing \"");
    bool is_ours = found && !sqlite3_stricmp(found, mismatch);
    failure_clear(&t->failure);
    if (is_ours)
      fail_at(&t->failure, FAIL_CONSTRAINT, parent->line,
              "%s refers to a key that the script's %s lacks", child, parent->name);
  }
  sqlite3_finalize(children);
}

static void warn_if_lost(script *s, const note *lost) {
  task *t = s->task;
  // A table that the script only drops is meant to go with all that it has.
  if (!notes_find(s, NOTE_DEFINED, NULL, lost->table)) return;
  note_kind kind = strcmp(lost->type, "trigger") ? NOTE_DEFINED : NOTE_DEFINED_TRIGGER;
  const note *defined = notes_find(s, kind, lost->schema, lost->name);
  if (defined && defined > lost) return;
  if (query_integer(
          t, "SELECT 1 FROM \"%w\".sqlite_master WHERE type = %Q AND name = %Q COLLATE NOCASE",
          lost->schema, lost->type, lost->name))
    return;
  task_warn(t, "OBJECTS_DROPPED", lost->line,
            "%s was replaced, and the script did not make its %s %s again", lost->table, lost->type,
            lost->name);
}

// An object may have had nothing in common with the script's but its name.
static void warn_if_unrelated(script *s, const note *old) {
  task *t = s->task;
  const char *table = table_of(t, old->schema, old->type, old->name);
  if (!table || !sqlite3_stricmp(table, old->table)) return;
  if (!strcmp(old->type, "table") || !strcmp(old->type, "view"))
    task_warn(t, "OBJECTS_DROPPED", old->line,
              "the %s %s was dropped, because the script gives its name to an index of %s",
              old->type, old->name, table);
  else if (!notes_find(s, NOTE_DEFINED, old->schema, old->table))
    task_warn(t, "OBJECTS_DROPPED", old->line,
              "%s lost its %s %s, because the script uses that name for %s", old->table, old->type,
              old->name, table);
}

void dropping_finish(script *s) {
  task *t = s->task;
  FOR_EACH_NOTE (n, s) {
    if (!task_ok(t)) return;
    if (n->kind == NOTE_DROPPED_PARENT) check_keys_fit(s, n);
    if (n->kind == NOTE_LOST) warn_if_lost(s, n);
    if (n->kind == NOTE_DISPLACED) warn_if_unrelated(s, n);
    if (n->kind == NOTE_DROPPED_OWNER && !notes_find(s, NOTE_DEFINED, n->schema, n->name))
      fail_at(&t->failure, FAIL_SQL, n->line,
              "the script defines a table in which the virtual table %s keeps its data, but not %s "
              "itself",
              n->name, n->name);
  }
  check_orphans(s);
}
