// A piece of a field, from which a parser takes text at either end.
#ifndef IMPEXP_IMPORT_TABLE_SPAN_H
#define IMPEXP_IMPORT_TABLE_SPAN_H

#include "../../base/value.h"

typedef struct span {
  const char *start, *end;
} span;

// The field without the spaces around it.
span span_of(const value *field);

// Each of these takes the text off and returns true, if it is there. Empty text never is.
bool span_take(span *s, const char *text);
bool span_take_last(span *s, const char *text);

// The same for the first that fits of a list that ends in NULL.
bool span_take_any(span *s, const char *const *texts);
bool span_take_any_last(span *s, const char *const *texts);

// Takes one space, which may be a no-break or a thin one.
bool span_take_space(span *s);

void span_trim(span *s);

// Whether it spells the start of a word in lower case, whatever its own ASCII case.
bool span_starts_word(span s, const char *word);

// The same for the whole word.
bool span_is_word(span s, const char *word);

#endif
