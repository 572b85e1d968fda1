#include "replacing.h"

#include "../../sql/virtual_definition.h"
#include "bookkeeping.h"
#include "collations.h"
#include "dropping.h"
#include "execute.h"
#include "notes.h"

// A name that a statement defines. `name` is NULL if it defines none.
typedef struct definition {
  note_kind kind;
  const char *schema, *name;
  bool needs_room; // Otherwise the statement renames a table that is not the script's.
  bool is_unqualified_table;
} definition;

static const char *text_of(script *s, token name) { return token_text(&s->task->memory, name); }

// The type of the object that holds the name, or NULL.
static const char *holder_of(task *t, note_kind kind, const char *schema, const char *name) {
  return query_text(t,
                    "SELECT type FROM \"%w\".sqlite_master"
                    " WHERE (type = 'trigger') = %d AND name = %Q COLLATE NOCASE",
                    schema, kind == NOTE_DEFINED_TRIGGER, name);
}

// Where SQLite finds a table: `schema` if that is given, or else the first that has it. NULL if
// none.
static const char *schema_of_table(script *s, token schema, token table) {
  task *t = s->task;
  if (schema.kind != TOKEN_END) return text_of(s, schema);
  const char *name = text_of(s, table);
  if (query_object_type(t, "temp", name)) return "temp";
  const char *candidate;
  for (int i = 0; (candidate = sqlite3_db_name(t->db, i)); i++)
    if (query_object_type(t, candidate, name)) return arena_text(&t->memory, candidate);
  return NULL;
}

// An index or a trigger without a schema goes to main, unless its table is a temporary one.
static definition dependent_definition(script *s, note_kind kind, token schema, token name) {
  definition d = {kind, "main", text_of(s, name), .needs_room = true};
  if (schema.kind != TOKEN_END) {
    d.schema = text_of(s, schema);
    return d;
  }
  token rest = token_after(token_find(name.end, "ON"));
  token table_schema;
  token table = token_qualified_name(&rest, &table_schema);
  const char *found = schema_of_table(s, table_schema, table);
  if (found && !sqlite3_stricmp(found, "temp")) d.schema = "temp";
  return d;
}

static definition read_index(script *s, token t) {
  token_accept(&t, "UNIQUE");
  if (!token_accept(&t, "INDEX")) return (definition){0};
  if (token_accept(&t, "IF") && token_accept(&t, "NOT")) token_accept(&t, "EXISTS");
  token schema;
  token name = token_qualified_name(&t, &schema);
  return dependent_definition(s, NOTE_DEFINED, schema, name);
}

static definition read_renaming(script *s, token t) {
  if (!token_accept(&t, "TABLE")) return (definition){0};
  token schema;
  token table = token_qualified_name(&t, &schema);
  if (!token_accept(&t, "RENAME") || !token_accept(&t, "TO")) return (definition){0};
  const char *found = schema_of_table(s, schema, table);
  if (!found) return (definition){0};
  bool is_own = notes_find(s, NOTE_DEFINED, found, text_of(s, table)) != NULL;
  return (definition){NOTE_DEFINED, found, text_of(s, t), .needs_room = is_own};
}

// A dump's entry for a virtual table: 'table', its name twice and no root page.
static definition read_declaration(script *s, const statement *parsed) {
  bool is_schema_table =
      token_names(parsed->table, "SQLITE_MASTER") || token_names(parsed->table, "SQLITE_SCHEMA");
  if (!is_schema_table || parsed->schema.kind != TOKEN_END) return (definition){0};
  token t = token_after(token_find(parsed->rest.start, ")"));
  bool has_values =
      token_accept(&t, "SELECT") || (token_accept(&t, "VALUES") && token_accept(&t, "("));
  if (!has_values || !token_names(t, "TABLE")) return (definition){0};
  token name = token_after(token_after(t));
  token table = token_after(token_after(name));
  token root_page = token_after(token_after(table));
  if (name.kind != TOKEN_QUOTED || !token_is(root_page, "0")) return (definition){0};
  return (definition){NOTE_DEFINED, "main", text_of(s, name), .needs_room = true};
}

static definition read_definition(script *s, const statement *parsed) {
  token second = token_after(parsed->first);
  if (parsed->verb == VERB_INSERT) return read_declaration(s, parsed);
  if (token_is(parsed->first, "ALTER")) return read_renaming(s, second);
  if (!token_is(parsed->first, "CREATE") || token_is_internal(parsed->table))
    return (definition){0};
  if (parsed->verb == VERB_OTHER) return read_index(s, second);
  note_kind kind = parsed->verb == VERB_CREATE_TRIGGER ? NOTE_DEFINED_TRIGGER : NOTE_DEFINED;
  if (kind == NOTE_DEFINED_TRIGGER && !parsed->is_temporary)
    return dependent_definition(s, kind, parsed->schema, parsed->table);
  definition d = {kind, "main", text_of(s, parsed->table), .needs_room = true};
  if (parsed->is_temporary) d.schema = "temp";
  else if (parsed->schema.kind != TOKEN_END) d.schema = text_of(s, parsed->schema);
  else d.is_unqualified_table = true;
  return d;
}

// The virtual table that keeps its data in this table, or NULL.
static const char *owner_of(script *s, const char *schema, const char *name) {
  task *t = s->task;
  const char *suffix = strrchr(name, '_');
  if (!suffix) return NULL;
  const char *owner = arena_copy(&t->memory, name, (size_t)(suffix - name));
  const char *sql = query_text(t,
                               "SELECT sql FROM \"%w\".sqlite_master WHERE type = 'table'"
                               " AND rootpage = 0 AND name = %Q COLLATE NOCASE",
                               schema, owner);
  bool is_shadow = sql && query_integer(t,
                                        "SELECT 1 FROM pragma_table_list(%Q)"
                                        " WHERE type = 'shadow' AND schema = %Q COLLATE NOCASE",
                                        name, schema);
  if (!is_shadow) return NULL;
  // SQLite goes by the name alone, and in defensive mode guards even a table that is the user's.
  bool is_users = !sqlite3_stricmp(suffix, "_content") &&
                  virtual_table_describe(&t->memory, sql).storage == STORAGE_EXTERNAL;
  bool is_defensive = query_switch(t->db, SQLITE_DBCONFIG_DEFENSIVE, SWITCH_UNCHANGED);
  return is_users && !is_defensive ? NULL : owner;
}

// Returns whether it dropped anything, or tried to.
static bool make_room(script *s, const definition *d) {
  task *t = s->task;
  if (notes_find(s, d->kind, d->schema, d->name)) return false;
  const char *type = holder_of(t, d->kind, d->schema, d->name);
  if (!type) return false;
  if (d->is_unqualified_table && query_object_type(t, "temp", d->name) &&
      !notes_find(s, NOTE_DEFINED, "temp", d->name)) {
    fail(&t->failure, FAIL_SQL,
         "cannot replace %s, because the TEMP table or view of that name would get its rows",
         d->name);
    return true;
  }
  const char *owner = strcmp(type, "table") ? NULL : owner_of(s, d->schema, d->name);
  if (owner) {
    if (notes_find(s, NOTE_DEFINED, d->schema, owner)) return false;
    notes_add(s, (note){.kind = NOTE_DROPPED_OWNER, .schema = d->schema, .name = owner});
    dropping_run(s, d->schema, "table", owner);
    type = holder_of(t, d->kind, d->schema, d->name);
  }
  if (!type) return true;
  dropping_note_displaced(s, d->schema, type, d->name);
  dropping_run(s, d->schema, type, d->name);
  return true;
}

// A script that drops its tables first must spare their children just the same.
static bool handle_drop(script *s, token t) {
  if (!token_accept(&t, "DROP") || !token_accept(&t, "TABLE")) return false;
  if (token_accept(&t, "IF")) token_accept(&t, "EXISTS");
  token schema;
  token table = token_qualified_name(&t, &schema);
  if (t.kind != TOKEN_END && !token_is(t, ";")) return false;
  const char *found = schema_of_table(s, schema, table);
  const char *name = text_of(s, table);
  if (!found || !sqlite3_db_filename(s->task->db, found)) return false;
  const char *type = holder_of(s->task, NOTE_DEFINED, found, name);
  if (!type || strcmp(type, "table")) return false;
  dropping_run(s, found, type, name);
  return true;
}

static bool may_define_or_drop(const statement *parsed) {
  if (parsed->verb == VERB_INSERT) return token_is_internal(parsed->table);
  token first = parsed->first;
  return token_is(first, "CREATE") || token_is(first, "ALTER") || token_is(first, "DROP");
}

void script_run_replacing(script *s, const statement *parsed,
                          void (*run)(script *s, const statement *parsed)) {
  task *t = s->task;
  if (bookkeeping_handle_reset(s, parsed)) return;
  if (!may_define_or_drop(parsed)) {
    run(s, parsed);
    return;
  }
  if (!script_begin_writing(s) || handle_drop(s, parsed->first)) return;
  if (parsed->verb == VERB_INSERT) bookkeeping_note_insert(s, parsed);
  definition d = read_definition(s, parsed);
  bool has_dropped = d.name && d.needs_room && make_room(s, &d);
  if (task_ok(t)) run(s, parsed);
  if (task_ok(t) && d.name)
    notes_add(s, (note){.kind = d.kind, .schema = d.schema, .name = d.name});
  // To skip the statement would lose the old object for nothing. A failure with a line is final.
  if (has_dropped && !task_ok(t) && t->failure.code != FAIL_ABORTED) {
    t->failure.line = s->line;
    collations_explain(s, parsed->first.start);
    failure_append(&t->failure, " (in replacing %s)", d.name);
  }
}
