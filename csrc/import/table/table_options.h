// The options of an import into a table, whatever the format.
#ifndef IMPEXP_IMPORT_TABLE_TABLE_OPTIONS_H
#define IMPEXP_IMPORT_TABLE_TABLE_OPTIONS_H

#include "../../base/options.h"

typedef enum type_choice { TYPES_INFERRED, TYPES_ALL_TEXT } type_choice;
typedef enum conflict_choice {
  CONFLICT_FAILS,
  CONFLICT_IGNORES,
  CONFLICT_REPLACES,
  CONFLICT_UPDATES
} conflict_choice;
typedef enum exists_choice {
  EXISTS_APPEND,
  EXISTS_TRUNCATE,
  EXISTS_RECREATE,
  EXISTS_FAIL
} exists_choice;
typedef enum extra_choice { EXTRA_FAILS, EXTRA_IGNORED, EXTRA_ADDED } extra_choice;

typedef enum date_choice { DATES_UNSAID, DATES_KEPT, DATES_AUTO, DATES_DMY, DATES_MDY } date_choice;

typedef struct table_options {
  const char *table;
  const char *schema; // NULL to look for the table in all of them.
  conflict_choice on_conflict;
  exists_choice if_exists;
  bool skips;

  option_list chosen;               // The input's columns to store; none for all.
  option_list old_names, new_names; // In pairs.
  extra_choice extra_columns;

  char decimal_mark;      // 0 to guess it.
  const char *thousands;  // NULL to guess it, and empty for none.
  const char *currency;   // Or NULL.
  option_list null_texts; // The reader applies them. Where there are any, no others are guessed.
  date_choice dates;

  // For a new table.
  type_choice types;
  option_list typed_columns, column_types; // Names, and the declared type of each.
  option_list key_columns;
} table_options;

bool table_options_read(table_options *o, task *t, const options *given);

bool table_options_convert_dates(const table_options *o);

#endif
