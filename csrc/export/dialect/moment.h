// Dates and times in the ISO 8601 forms that SQLite's own functions read.
#ifndef IMPEXP_EXPORT_DIALECT_MOMENT_H
#define IMPEXP_EXPORT_DIALECT_MOMENT_H

#include "model.h"

typedef struct moment {
  column_class class; // CLASS_TEXT unless every server holds it exactly.
  const char *clock;  // HH:MM[:SS[.ffffff]]
  size_t clock_size;
  int fraction_digits;
} moment;

ALWAYS_INLINE bool class_is_moment(column_class c) { return c >= CLASS_DATE && c <= CLASS_TIME; }

// Months count from 1.
int moment_days_in_month(int year, int month);

moment moment_read(const value *text);

// Writes the text as a column of `class` takes it on every server: with a space before the time,
// seconds, and no zone. Returns the end, or NULL if the text is no moment.
char *moment_write(char *out, const value *text, column_class class);

#endif
