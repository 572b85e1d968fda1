// Turns a field into the value that its column is to store. Runs on the helper thread.
#ifndef IMPEXP_IMPORT_TABLE_CONVERT_H
#define IMPEXP_IMPORT_TABLE_CONVERT_H

#include "number_guess.h"
#include "target.h"

// What may befall a field that its column's warnings tell of.
typedef enum outcome {
  OUTCOME_UNGROUPED,   // It lost the separators of its thousands, which no option named.
  OUTCOME_DOT_DOUBTED, // 1.200 became 1.2.
  OUTCOME_MISSING,     // NA became NULL.
  OUTCOME_CODE_LOST,   // 007 became 7 in a column that is not meant for numbers.
  OUTCOME_LEFT_NUMBER, // A number whose marks are in doubt stayed text in a numeric column.
  OUTCOME_LEFT_TEXT,   // So did other text.
  OUTCOMES
} outcome;

// For one column of the input.
typedef struct conversion {
  const target_column *to; // NULL if it is not stored.
  number_guess numbers;
  bool is_verbatim;   // Its fields are stored without a look at them.
  bool watches_dates; // To suggest the option dates.
  date_evidence dates;
  struct {
    int64_t count;
    example first;
  } outcomes[OUTCOMES];
} conversion;

typedef struct converter {
  const struct reader *reader;
  const struct survey *survey;
  bool guesses;       // Anything but plain numbers is read.
  bool empty_is_null; // In a numeric column.
  bool needs_survey;  // There was none, and a field cannot be read without the rest of its column.
  tally rounded, nulled;

  // For each column of the input.
  uint8_t date_orders[READER_MAX_COLUMNS];
  conversion *columns;
} converter;

// For a zeroed converter, on the task's thread. False without memory.
bool convert_begin(converter *c, const survey *found, const target *to);

void convert_end(converter *c);

// Says where a column of the input goes, before the first of its fields.
void convert_plan(converter *c, int input, const target_column *to);

// Inline, to spare the fields of a TEXT column a call each.
ALWAYS_INLINE bool convert_is_needed(const converter *c, const value *v) {
  if (v->type == VALUE_NULL) return false;
  return !c->columns[v->column].is_verbatim || v->type == VALUE_REAL;
}

// Converts the batch's value number `index`, which needs it. Returns false for a number that SQLite
// would misread.
bool convert_field(converter *c, batch *b, size_t index, int64_t line);

void convert_report(const converter *c, task *t);

#endif
