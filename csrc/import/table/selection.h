// The options columns and rename: which of the input's columns are stored, and by what name. All
// but the check are safe on the helper thread.
#ifndef IMPEXP_IMPORT_TABLE_SELECTION_H
#define IMPEXP_IMPORT_TABLE_SELECTION_H

#include "../reader.h"
#include "table_options.h"

#define NOT_SELECTED (-1)

// What the option rename calls the input's column, or NULL.
const char *selection_new_name(const table_options *o, const reader *r, int input);

// The new name, or else the input's own.
const char *selection_name(const table_options *o, const reader *r, int input);

// Where the column stands among those that are stored, or NOT_SELECTED.
int selection_rank(const table_options *o, const reader *r, int input);

// Fails the task if an option names a column that the input lacks. With `only_warns`, as where any
// record may lack any column, that is a warning.
bool selection_check(const table_options *o, const reader *r, bool only_warns);

// The names by which a header may be known: `names`, and those in the options. Both lists end in
// NULL, and `names` may be NULL itself.
const char *const *selection_expected_names(task *t, const table_options *o,
                                            const char *const *names);

// What the option rename makes of a name that another option gives.
const char *selection_renamed(const table_options *o, const char *name);

#endif
