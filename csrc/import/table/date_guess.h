// Whether a column holds dates, and whether their days or their months come first.
#ifndef IMPEXP_IMPORT_TABLE_DATE_GUESS_H
#define IMPEXP_IMPORT_TABLE_DATE_GUESS_H

#include "date.h"
#include "example.h"
#include "table_options.h"

// What a column's fields have shown. It starts as zeros.
typedef struct date_evidence {
  bool is_closed;        // Too many fields are no dates for the rest to matter.
  int64_t dates, others; // How many fields are dates, and how many are not.
  example first;         // Of those that are not in ISO form.
  example open;          // Its day and its month could change places.
  example other, short_year, not_day_first, not_month_first;
} date_evidence;

// For a field of text.
void date_evidence_add(date_evidence *e, const value *field, int64_t line);

// The order in which to convert the column. ORDER_NONE keeps it, with a warning if it holds dates.
date_order date_guess_order(const date_evidence *e, date_choice choice, task *t, const char *name);

// Where the option dates is not given: warns if the column plainly holds dates that it would
// change.
void date_suggest_option(const date_evidence *e, task *t, const char *name);

#endif
