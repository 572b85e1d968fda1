#include "selection.h"

#include "../../sql/column_names.h"

#define MOST_LISTED_COLUMNS 30

// Case and the space around a name do not count, unless another column has the exact name.
static bool is_called(const reader *r, int input, const char *name) {
  if (!strcmp(r->names[input], name)) return true;
  if (!names_resemble(r->names[input], name, strlen(name))) return false;
  for (int other = 0; other < r->columns; other++)
    if (!strcmp(r->names[other], name)) return false;
  return true;
}

const char *selection_new_name(const table_options *o, const reader *r, int input) {
  for (size_t i = 0; i < o->old_names.count; i++)
    if (is_called(r, input, option_text_at(o->old_names, i)))
      return option_text_at(o->new_names, i);
  return NULL;
}

const char *selection_renamed(const table_options *o, const char *name) {
  for (size_t i = 0; i < o->old_names.count; i++)
    if (names_resemble(option_text_at(o->old_names, i), name, strlen(name)))
      return option_text_at(o->new_names, i);
  return name;
}

const char *selection_name(const table_options *o, const reader *r, int input) {
  const char *new_name = selection_new_name(o, r, input);
  return new_name ? new_name : r->names[input];
}

static bool is_any_called(const reader *r, const char *name) {
  for (int input = 0; input < r->columns; input++)
    if (is_called(r, input, name)) return true;
  return false;
}

// The option columns may use a column's new name too.
static bool is_chosen_by(const table_options *o, const reader *r, int input, const char *name) {
  if (is_called(r, input, name)) return true;
  const char *new_name = selection_new_name(o, r, input);
  return new_name && !strcmp(new_name, name) && !is_any_called(r, name);
}

int selection_rank(const table_options *o, const reader *r, int input) {
  if (!o->chosen.count) return input;
  for (size_t i = 0; i < o->chosen.count; i++)
    if (is_chosen_by(o, r, input, option_text_at(o->chosen, i))) return (int)i;
  return NOT_SELECTED;
}

static void note_missing(const reader *r, const char *option, const char *name, bool only_warns) {
  task *t = r->task;
  if (t->failure.code) return;
  if (only_warns) {
    task_warn(t, "OPTION_IGNORED", 0, "the option %s names \"%s\", which no row has", option, name);
    return;
  }
  fail_at(&t->failure, FAIL_NO_SUCH_COLUMN, r->header_line,
          "the option %s names \"%.200s\", which is not a column of the input", option, name);
  for (int i = 0; i < r->columns && i < MOST_LISTED_COLUMNS; i++)
    failure_append(&t->failure, "%s%s", i ? ", " : "; its columns are ", r->names[i]);
}

bool selection_check(const table_options *o, const reader *r, bool only_warns) {
  for (size_t i = 0; r->columns && i < o->old_names.count; i++) {
    const char *name = option_text_at(o->old_names, i);
    if (!is_any_called(r, name)) note_missing(r, "rename", name, only_warns);
  }
  for (size_t i = 0; r->columns && i < o->chosen.count; i++) {
    const char *name = option_text_at(o->chosen, i);
    int input = 0;
    while (input < r->columns && !is_chosen_by(o, r, input, name)) input++;
    if (input == r->columns) note_missing(r, "columns", name, only_warns);
  }
  return task_ok(r->task);
}

static void push_all(buffer *names, option_list list) {
  for (size_t i = 0; i < list.count; i++) {
    const char *name = option_text_at(list, i);
    buffer_push(names, name);
  }
}

const char *const *selection_expected_names(task *t, const table_options *o,
                                            const char *const *names) {
  if (!names || !(o->old_names.count + o->chosen.count)) return names;
  buffer all = {0};
  for (; *names; names++) buffer_push(&all, *names);
  push_all(&all, o->old_names);
  push_all(&all, o->chosen);
  buffer_push(&all, *names); // The NULL at the end.
  const void *copy = arena_take(&t->memory, &all);
  return task_ok(t) ? copy : NULL;
}
