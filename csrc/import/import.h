// Runs a typed call's import from its options.
#ifndef IMPEXP_IMPORT_IMPORT_H
#define IMPEXP_IMPORT_IMPORT_H

#include "../base/options.h"
#include "script/script.h"

bool import_run(task *t, const options *o, script_errands *errands);

// Opens the input that the options name, in the encoding that they name.
bool import_open(source *input, task *t, const options *o);

#endif
