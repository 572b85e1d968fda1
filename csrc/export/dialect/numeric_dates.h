// Dates that are stored as numbers, and which of their columns become dates on the server.
#ifndef IMPEXP_EXPORT_DIALECT_NUMERIC_DATES_H
#define IMPEXP_EXPORT_DIALECT_NUMERIC_DATES_H

#include "model.h"

// Whether the column is declared as a date, with or without a time.
ALWAYS_INLINE bool column_wants_dates(const column *c) {
  return c->wanted.class == CLASS_DATE || c->wanted.class == CLASS_DATETIME;
}

// Notes what one of the column's numbers would be in each unit.
void numeric_dates_add(column *c, const value *number);

// Once the rows are profiled. Gives the column a unit if all its values can be dates, and then
// makes its profile say that they are. Otherwise it may set `c->date_advice`.
void numeric_dates_choose(transfer *x, const table *t, column *c);

// Whether the option is on, and the column's rows have turned out to be dates.
bool numeric_dates_apply(const transfer *x, const column *c);

// Turns a numeric default of such a column into the text of its date, if it stands for one.
void numeric_dates_convert_default(transfer *x, column *c);

#endif
