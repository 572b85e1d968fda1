// Runs a SQL script, all or nothing.
#ifndef IMPEXP_IMPORT_SCRIPT_SCRIPT_H
#define IMPEXP_IMPORT_SCRIPT_SCRIPT_H

#include "../../base/options.h"
#include "../../io/source.h"
#include "script_options.h"

// Sets a source's limits for a script, before it is opened.
void script_prepare_source(source *s);

// The task's row count is the number of rows changed.
bool script_run(task *t, source *input, script_options options);

// Opens the input that a typed call's options name, and runs it.
bool script_import(task *t, const options *o, script_errands *errands);

#endif
