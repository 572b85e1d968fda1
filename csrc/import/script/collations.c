#include "collations.h"

#include "../change.h"
#include "../keys/enforcement.h"
#include "../lacking.h"
#include "execute.h"
#include "substitutes.h"

// The table or index that a statement defines, or adds a column to.
typedef struct defined {
  const char *type; // NULL for any other statement.
  token schema, name;
  token rest;
  int column_depth; // How many parentheses surround a column's own COLLATE. -1 in an index.
} defined;

static defined read_defined(const statement *parsed) {
  if (parsed->verb == VERB_CREATE_TABLE && token_is(parsed->rest, "("))
    return (defined){"table", parsed->schema, parsed->table, parsed->rest, 1};
  defined d = {.rest = parsed->first};
  if (token_accept(&d.rest, "ALTER") && token_accept(&d.rest, "TABLE")) {
    d.name = token_qualified_name(&d.rest, &d.schema);
    if (token_is(d.rest, "ADD")) d.type = "table";
  } else if (token_accept(&d.rest, "CREATE")) {
    token_accept(&d.rest, "UNIQUE");
    if (!token_accept(&d.rest, "INDEX")) return d;
    if (token_accept(&d.rest, "IF") && token_accept(&d.rest, "NOT"))
      token_accept(&d.rest, "EXISTS");
    d.name = token_qualified_name(&d.rest, &d.schema);
    d.type = "index";
    d.column_depth = -1;
  }
  return d;
}

bool collations_check_options(task *t, const script_options *o) {
  for (size_t i = 0; i < o->stand_ins.count; i++) {
    const char *name = option_text_at(o->stand_ins, i);
    if (!collation_exists(t, name) && task_ok(t))
      fail(&t->failure, FAIL_INVALID_ARGUMENT,
           "the option collations has %s stand in for %s, but this connection lacks that too", name,
           option_text_at(o->collations, i));
  }
  return task_ok(t);
}

typedef struct swapped {
  buffer sql;
  bool names_missing, lacks_stand_in;
} swapped;

// Without a stand-in only a column's own collation is swapped, since that alone compares nothing.
static swapped swap_names(script *s, const statement *parsed, const defined *d) {
  swapped result = {0};
  const char *copied = parsed->first.start;
  int depth = 0;
  for (token t = d->rest; t.kind != TOKEN_END && task_ok(s->task); t = token_after(t)) {
    if (token_is(t, "(")) depth++;
    if (token_is(t, ")")) depth--;
    if (!token_is(t, "COLLATE")) continue;
    token name = token_after(t);
    if (name.kind != TOKEN_WORD && name.kind != TOKEN_QUOTED) continue;
    const substitute *entry = substitutes_find(s, name);
    if (!entry) continue;
    result.names_missing = true;
    result.lacks_stand_in |= !entry->stand_in;
    if (!entry->stand_in && depth != d->column_depth) continue;
    buffer_append(&result.sql, copied, (size_t)(name.start - copied));
    buffer_append_text(&result.sql, entry->text);
    copied = name.end;
  }
  if (result.names_missing) buffer_append(&result.sql, copied, strlen(copied) + 1);
  s->task->memory.failed |= result.sql.failed;
  return result;
}

// NULL where SQLite is to look the table up.
static const char *schema_of(script *s, const statement *parsed, const defined *d) {
  if (d->schema.kind != TOKEN_END) return token_text(&s->task->memory, d->schema);
  if (parsed->verb != VERB_CREATE_TABLE) return NULL;
  return parsed->is_temporary ? "temp" : "main";
}

// Compiles an INSERT, which takes in every key, CHECK and generated column, and no default.
static void check_writable(task *t, const char *schema, const char *table) {
  const char *columns =
      query_text(t, "SELECT group_concat(printf('\"%%w\"', name)) FROM pragma_table_info(%Q, %Q)",
                 table, schema);
  const char *nulls =
      query_text(t, "SELECT group_concat('NULL') FROM pragma_table_info(%Q, %Q)", table, schema);
  if (!columns || !nulls) return;
  const char *prefix = schema ? arena_format(&t->memory, "\"%w\".", schema) : "";
  bool had_keys = enforcement_switch(t->db, SWITCH_UNCHANGED);
  bool had_triggers = query_switch(t->db, SQLITE_DBCONFIG_ENABLE_TRIGGER, SWITCH_UNCHANGED);
  enforcement_switch(t->db, false);
  query_switch(t->db, SQLITE_DBCONFIG_ENABLE_TRIGGER, false);
  sqlite3_finalize(query_prepare(t, "INSERT OR ABORT INTO %s\"%w\"(%s) VALUES(%s)", prefix, table,
                                 columns, nulls));
  query_switch(t->db, SQLITE_DBCONFIG_ENABLE_TRIGGER, had_triggers);
  enforcement_switch(t->db, had_keys);
  if (t->failure.code == FAIL_SQL && !lacks_collation(&t->failure)) failure_clear(&t->failure);
}

// Keeps the table only if its rows can be stored without the collations that have no stand-in.
static void define_table(script *s, const statement *parsed, const defined *d) {
  task *t = s->task;
  const char *schema = schema_of(s, parsed, d);
  const char *table = token_text(&t->memory, d->name);
  if (!script_begin_writing(s)) return;
  bool is_idle = parsed->if_not_exists && query_object_type(t, schema, table);
  undo step = {.task = t};
  if (undo_begin(&step)) {
    if (script_execute(s, parsed) && !is_idle) {
      substitutes_put_back(s, false);
      check_writable(t, schema, table);
    }
    undo_end(&step, task_ok(t));
  }
  undo_close(&step);
}

bool collations_handle_definition(script *s, const statement *parsed) {
  defined d = read_defined(parsed);
  if (!d.type) return false;
  swapped changed = swap_names(s, parsed, &d);
  if (changed.names_missing && task_ok(s->task)) {
    statement instead = statement_classify(buffer_items(&changed.sql, char));
    if (changed.lacks_stand_in && d.column_depth >= 0) define_table(s, &instead, &d);
    else script_execute(s, &instead);
  }
  buffer_free(&changed.sql);
  return changed.names_missing || !task_ok(s->task);
}

void collations_explain(script *s, const char *sql) {
  failure *f = &s->task->failure;
  bool is_collation = lacks_collation(f);
  if (!is_collation && !lacks_function(f)) return;
  statement parsed = statement_classify(sql);
  defined d = read_defined(&parsed);
  if (!d.type) {
    lacking_explain(f);
    return;
  }
  arena scratch = {0};
  const char *part = d.column_depth < 0 ? "" : "a key, CHECK or generated column of ";
  failure_append(f, "; %sthe %s %s needs it, so ", part, d.type, token_text(&scratch, d.name));
  arena_free(&scratch);
  if (is_collation)
    failure_append(f, "restore on a connection that has it, or name a stand-in such as NOCASE with "
                      "the option collations");
  else failure_append(f, "define that function on the connection first");
}

static bool is_first_put_back(const substitute *all, size_t index) {
  for (size_t i = 0; i < index; i++)
    if (all[i].was_put_back && !sqlite3_stricmp(all[i].name, all[index].name)) return false;
  return all[index].was_put_back;
}

void collations_finish(script *s) {
  substitutes_put_back(s, true);
  const substitute *all = buffer_items(&s->substitutes.items, substitute);
  for (size_t i = 0; i < buffer_count(&s->substitutes.items, substitute); i++)
    if (all[i].stand_in && is_first_put_back(all, i))
      task_warn(s->task, "COLLATION_REPLACED", 0,
                "%s stood in for the collation %s; run REINDEX in the program that owns the "
                "database before it uses the data",
                all[i].stand_in, all[i].name);
}
