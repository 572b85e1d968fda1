#include "options.h"

bool options_add(options *o, const char *name, value v) {
  if (value_has_bytes(&v)) {
    char *copy = arena_alloc(&o->memory, v.size);
    if (copy && v.size) memcpy(copy, v.bytes, v.size);
    v.bytes = copy;
  }
  option added = {arena_text(&o->memory, name), v};
  if (!o->memory.failed) buffer_push(&o->items, added);
  return !o->memory.failed && !o->items.failed;
}

// The next value of that name from *position on, which starts at 0; NULL after the last.
static const value *options_next(const options *o, const char *name, size_t *position) {
  while (*position < buffer_count(&o->items, option)) {
    const option *item = buffer_items(&o->items, option) + (*position)++;
    if (!strcmp(item->name, name)) return &item->value;
  }
  return NULL;
}

const char *option_text_at(option_list list, size_t index) {
  bool is_text = index < list.count && list.items[index].type == VALUE_TEXT;
  return is_text ? list.items[index].bytes : "";
}

static option_list read_list(task *t, const options *o, const char *name) {
  buffer items = {0};
  size_t position = 0;
  for (const value *v; (v = options_next(o, name, &position));) buffer_push(&items, *v);
  size_t count = buffer_count(&items, value);
  const value *copy = (const void *)arena_take(&t->memory, &items);
  return (option_list){copy, task_ok(t) ? count : 0};
}

static bool read_choice(const char *const *choices, const char *name, int *into) {
  for (int i = 0; choices[i]; i++) {
    if (strcmp(choices[i], name)) continue;
    *into = i;
    return true;
  }
  return false;
}

// Returns whether the value fits the field.
static bool read_value(const option_field *field, const value *v, void *into) {
  bool is_integer = v->type == VALUE_INTEGER, is_text = v->type == VALUE_TEXT;
  if (field->type == OPTION_IS_VALUE) *(const value **)into = v;
  else if (field->type == OPTION_IS_FLAG && is_integer) *(bool *)into = v->integer != 0;
  else if (field->type == OPTION_IS_INTEGER && is_integer) *(int64_t *)into = v->integer;
  else if (field->type == OPTION_IS_TEXT && is_text) *(const char **)into = v->bytes;
  else if (field->type == OPTION_IS_CHARACTER && is_text) *(char *)into = *v->bytes;
  else
    return field->type == OPTION_IS_CHOICE && is_text &&
           read_choice(field->choices, v->bytes, into);
  return true;
}

bool options_read(task *t, const options *o, const option_field *fields, void *into) {
  for (const option_field *field = fields; field->name; field++) {
    void *member = (char *)into + field->offset;
    const options *from = o;
    const value *first = options_next(from, field->name, &(size_t){0});
    if (!first && (from = o->model)) first = options_next(from, field->name, &(size_t){0});
    if (!first) continue;
    if (field->type == OPTION_IS_LIST) *(option_list *)member = read_list(t, from, field->name);
    else if (!read_value(field, first, member))
      fail(&t->failure, FAIL_INVALID_ARGUMENT, "the option %s has a value that is not known",
           field->name);
  }
  return task_ok(t);
}

static void link_models(options *runs, size_t count) {
  const options *model = NULL;
  for (size_t i = 0; i < count; i++) {
    const value *separator = &buffer_items(&runs[i].items, option)->value;
    if (separator->type == VALUE_INTEGER && separator->integer == 1) runs[i].model = model;
    else model = runs + i;
  }
}

options *options_split(task *t, const options *o, const char *separator, size_t *count) {
  buffer runs = {0};
  for (size_t i = 0; i < buffer_count(&o->items, option); i++) {
    option *item = buffer_items(&o->items, option) + i;
    options run = {.items.data = (char *)item};
    if (!strcmp(item->name, separator)) buffer_push(&runs, run);
    if (runs.size)
      buffer_items(&runs, options)[buffer_count(&runs, options) - 1].items.size += sizeof *item;
  }
  *count = buffer_count(&runs, options);
  options *taken = (options *)(void *)arena_take(&t->memory, &runs);
  if (!t->memory.failed) link_models(taken, *count);
  return taken;
}

void options_free(options *o) {
  buffer_free(&o->items);
  arena_free(&o->memory);
}
