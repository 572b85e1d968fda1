// Runs one change under the keys as they stand, so that a failure leaves nothing that matters. What
// to do about a change that trips a key is for keys.h to decide.
#ifndef IMPEXP_IMPORT_KEYS_RUNNING_H
#define IMPEXP_IMPORT_KEYS_RUNNING_H

#include "state.h"

// SQLite's message for a violation.
#define KEY_FAILED "FOREIGN KEY constraint failed"

// With the connection's switches as they are.
bool running_as_switched(keys *k, change *c);

// While the keys are postponed. Sets the switches as the change needs them.
bool running_postponed(keys *k, change *c);

// As keys_try_run.
bool running_together(keys *k, inserter *in, row_run rows);

// Clears the task's failure if it is that the change compiles only without keys.
bool running_excuse_missing_table(keys *k, const change *c);

// Whether a key may be declared DEFERRED.
bool running_may_defer(keys *k);

// Whether keys are on, and lead both to and from the table.
bool running_is_parent_and_child(keys *k, inserter *in);

#endif
