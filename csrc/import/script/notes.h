// The list of what a script has defined and dropped, for the option dropExisting.
#ifndef IMPEXP_IMPORT_SCRIPT_NOTES_H
#define IMPEXP_IMPORT_SCRIPT_NOTES_H

#include "state.h"

#define FOR_EACH_NOTE(n, s)                                                                        \
  for (const note *n = notes_at(s, 0), *n##_first = n; n;                                          \
       n = notes_at(s, (size_t)(n - n##_first) + 1))

// NULL past the end. Valid until the next note is added.
const note *notes_at(const script *s, size_t index);

// The texts must last as long as the task.
void notes_add(script *s, note added);

// A NULL schema stands for any.
const note *notes_find(const script *s, note_kind kind, const char *schema, const char *name);

#endif
