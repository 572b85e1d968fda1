// The named values that a job was started with. lib/ has checked them and filled in the defaults.
// Each part of the job copies those that it needs into a struct of its own, once.
#ifndef IMPEXP_BASE_OPTIONS_H
#define IMPEXP_BASE_OPTIONS_H

#include "task.h"
#include "value.h"

typedef struct option {
  const char *name;
  struct value value; // Text ends in NUL.
} option;

typedef struct options {
  buffer items;
  arena memory;
  const struct options *model; // Gives the names that `items` lacks. May be NULL.
} options;

// Copies the name and the value. False without memory.
bool options_add(options *o, const char *name, value v);

// All the values of a name that may repeat, in their order.
typedef struct option_list {
  const value *items;
  size_t count;
} option_list;

// "" unless the list has text there.
const char *option_text_at(option_list list, size_t index);

typedef enum option_type {
  OPTION_IS_FLAG,      // bool
  OPTION_IS_INTEGER,   // int64_t
  OPTION_IS_TEXT,      // const char *
  OPTION_IS_CHARACTER, // char, which is 0 for empty text
  OPTION_IS_VALUE,     // const value *
  OPTION_IS_LIST,      // option_list
  OPTION_IS_CHOICE,    // An enum
} option_type;

// Which member of a struct an option goes to. Make it with one of the macros below.
typedef struct option_field {
  const char *name;
  option_type type;
  size_t offset;
  const char *const *choices;
} option_field;

// clang-format off
#define OPTION(type, member, name)                                                                 \
  {name,                                                                                           \
   _Generic(((type *)0)->member,                                                                   \
            bool: OPTION_IS_FLAG, int64_t: OPTION_IS_INTEGER, const char *: OPTION_IS_TEXT,        \
            char: OPTION_IS_CHARACTER, const value *: OPTION_IS_VALUE, option_list: OPTION_IS_LIST), \
   offsetof(type, member), NULL}
// `choices` holds the names of the enum's values in their order, and then NULL.
#define OPTION_CHOICE(type, member, name, choices)                                                 \
  {name, OPTION_IS_CHOICE, offsetof(type, member), choices}
#define OPTIONS_END {NULL, OPTION_IS_FLAG, 0, NULL}
// clang-format on

// Fills the struct `into` as `fields` say, from the first value of each name. A member whose option
// is absent stays as it is. What it points to lasts as long as the options and the task. A value of
// the wrong type, or an unknown choice, fails the task.
bool options_read(task *t, const options *o, const option_field *fields, void *into);

// The runs of options that each start with the name `separator`, in the task's arena. They borrow
// from `o`, and are not to be freed. Where the separator's value is the integer 1, the run's model
// is the last run that has none.
options *options_split(task *t, const options *o, const char *separator, size_t *count);

void options_free(options *o);

#endif
