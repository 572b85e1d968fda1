// What a database has stored may have been computed by the ASCII upper(), lower() or LIKE.
#ifndef IMPEXP_UNICODE_STORED_H
#define IMPEXP_UNICODE_STORED_H

#include "../base/task.h"

// Fails, naming the object, if an index, a CHECK or a generated column of any attached database
// disagrees with these functions as they now are. Reads only the tables that use one. REGEXP
// counts only `with_regexp`, since the connection may have its own, or none.
bool stored_results_agree(task *t, bool with_regexp);

#endif
