// Puts parents before their children. The keys would hold in any order, but this one is fastest,
// and a row without a parent then fails at its own line.
#ifndef IMPEXP_IMPORT_TABLE_ORDER_H
#define IMPEXP_IMPORT_TABLE_ORDER_H

#include "part.h"

// Fills `ordered` with all of the parts. Those for one table keep their order.
bool order_parts(task *t, table_part *parts, size_t count, table_part **ordered);

#endif
