// The option dropExisting: before the script first defines a name, whatever holds it is dropped.
#ifndef IMPEXP_IMPORT_SCRIPT_REPLACING_H
#define IMPEXP_IMPORT_SCRIPT_REPLACING_H

#include "state.h"

// Runs the statement through `run`, after making room for what it defines.
void script_run_replacing(script *s, const statement *parsed,
                          void (*run)(script *s, const statement *parsed));

#endif
