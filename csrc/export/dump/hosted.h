// Plans a dump for a host, in place of dump_selected.
#ifndef IMPEXP_EXPORT_DUMP_HOSTED_H
#define IMPEXP_EXPORT_DUMP_HOSTED_H

#include "dump_state.h"

void dump_hosted(dump *d);

#endif
