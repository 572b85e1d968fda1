// CREATE statements for a host.
#ifndef IMPEXP_EXPORT_DUMP_HOST_DEFINITION_H
#define IMPEXP_EXPORT_DUMP_HOST_DEFINITION_H

#include "dump_state.h"

// Adds the object's definition, and warns of what the host may lack for it. `may_run_on` says that
// all the rest of the script would fit into one statement.
void host_add_definition(dump *d, const object *o, bool may_run_on);

#endif
