#include "creation.h"

#include "../../sql/column_names.h"
#include "selection.h"
#include "type_guess.h"

// The columns of a new table.
typedef struct layout {
  int count;
  int *inputs; // The column of the input that each comes from.
  const char **names;
  const char **types; // NULL unless the option types names it.
} layout;

static void choose_columns(layout *l, target *to, const reader *r) {
  const table_options *o = to->options;
  for (int input = 0; input < r->columns; input++) {
    to->made_from[input] = -1;
    int rank = selection_rank(o, r, input);
    if (rank == NOT_SELECTED) continue;
    int at = l->count++;
    for (; at > 0 && selection_rank(o, r, l->inputs[at - 1]) > rank; at--)
      l->inputs[at] = l->inputs[at - 1];
    l->inputs[at] = input;
  }
  for (int column = 0; column < l->count; column++) {
    to->made_from[l->inputs[column]] = column;
    l->names[column] = selection_name(o, r, l->inputs[column]);
  }
}

// An option may call a column by its name in the table, or in the input.
static int find_named(const layout *l, const target *to, const reader *r, const char *option,
                      const char *name) {
  int column = names_match(l->names, l->count, name);
  int input = column < 0 ? names_match(r->names, r->columns, name) : -1;
  if (input >= 0) column = to->made_from[input];
  if (column < 0)
    fail(&to->task->failure, FAIL_NO_SUCH_COLUMN,
         "the option %s names \"%s\", which is not a column of the input", option, name);
  return column;
}

static void place_given_types(layout *l, const target *to, const reader *r) {
  const table_options *o = to->options;
  for (size_t i = 0; i < o->typed_columns.count; i++) {
    int column = find_named(l, to, r, "types", option_text_at(o->typed_columns, i));
    if (column >= 0) l->types[column] = option_text_at(o->column_types, i);
  }
}

// For a column that the option types does not name.
static const char *choose_type(const survey *found, int input, const char *name) {
  if (found->options->types == TYPES_ALL_TEXT) return "TEXT";
  const char *declared = found->reader->types[input];
  return declared ? declared : type_guess(found, input, name);
}

static void write_column(buffer *sql, const char *name, const char *type) {
  buffer_format(sql, "\"%w\"%s%s", name, *type ? " " : "", type);
}

static void write_primary_key(buffer *sql, const layout *l, const target *to, const reader *r) {
  option_list key = to->options->key_columns;
  for (size_t i = 0; i < key.count; i++) {
    int column = find_named(l, to, r, "primaryKey", option_text_at(key, i));
    if (column < 0) return;
    buffer_format(sql, "%s\"%w\"", i ? ", " : ", PRIMARY KEY (", l->names[column]);
  }
  if (key.count) buffer_append_text(sql, ")");
}

bool creation_make_table(target *to, const survey *found) {
  task *t = to->task;
  const reader *r = found->reader;
  if (!r->columns)
    return fail(&t->failure, FAIL_MALFORMED,
                "the input is empty, so there are no columns to create %s with", to->name);
  size_t most = (size_t)r->columns;
  layout l = {.inputs = arena_alloc(&t->memory, sizeof(int) * most),
              .names = arena_alloc(&t->memory, sizeof(char *) * most),
              .types = arena_alloc(&t->memory, sizeof(char *) * most)};
  to->made_from = arena_alloc(&t->memory, sizeof(int) * most);
  if (!task_ok(t)) return false;
  to->made_from_count = r->columns;
  choose_columns(&l, to, r);
  names_make_distinct(t, l.names, l.count);
  place_given_types(&l, to, r);

  buffer sql = {0};
  for (int i = 0; i < l.count; i++) {
    const char *type = l.types[i] ? l.types[i] : choose_type(found, l.inputs[i], l.names[i]);
    if (i) buffer_append_text(&sql, ", ");
    write_column(&sql, l.names[i], type);
  }
  write_primary_key(&sql, &l, to, r);
  query_run(t, "CREATE TABLE \"%w\".\"%w\"(%s)", to->schema, to->name,
            arena_take(&t->memory, &sql));
  return target_read_columns(to);
}

// A column without a name has none to be added by. The shaper sees that it is empty.
static bool is_extra(const target *to, const reader *r, int input) {
  if (selection_rank(to->options, r, input) == NOT_SELECTED) return false;
  return *selection_name(to->options, r, input) && target_column_for(to, r, input) < 0;
}

bool creation_has_extra(const target *to, const reader *r) {
  for (int input = 0; input < r->columns; input++)
    if (is_extra(to, r, input)) return true;
  return false;
}

// The option may call the column by its name in the table, or in the input.
static const char *given_type(const table_options *o, const char *name) {
  size_t size = strlen(name);
  for (size_t i = 0; i < o->typed_columns.count; i++)
    if (names_resemble(option_text_at(o->typed_columns, i), name, size))
      return option_text_at(o->column_types, i);
  for (size_t i = 0; i < o->typed_columns.count; i++)
    if (names_resemble(selection_renamed(o, option_text_at(o->typed_columns, i)), name, size))
      return option_text_at(o->column_types, i);
  return NULL;
}

bool creation_add_columns(target *to, const survey *found) {
  task *t = to->task;
  const reader *r = found->reader;
  for (int input = 0; input < r->columns && task_ok(t); input++) {
    if (!is_extra(to, r, input)) continue;
    const char *name = selection_name(to->options, r, input);
    const char *type = given_type(to->options, name);
    if (!type) type = choose_type(found, input, name);
    if (!*type && target_is_strict(to)) type = "ANY";
    buffer sql = {0};
    write_column(&sql, name, type);
    query_run(t, "ALTER TABLE \"%w\".\"%w\" ADD COLUMN %s", to->schema, to->name,
              arena_take(&t->memory, &sql));
    target_read_columns(to);
  }
  return task_ok(t);
}
