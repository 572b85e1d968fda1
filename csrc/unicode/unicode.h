// Case and order for all of Unicode, on one connection. See docs/unicode.md.
#ifndef IMPEXP_UNICODE_UNICODE_H
#define IMPEXP_UNICODE_UNICODE_H

#include "../connection/connection.h"

// After a failure, upper(), lower() and LIKE answer as they did before. It may be called again.
bool unicode_turn_on(connection *c, failure *f);

#endif
