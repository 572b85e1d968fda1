// A clock that never runs backwards.
#ifndef IMPEXP_BASE_CLOCK_H
#define IMPEXP_BASE_CLOCK_H

#include "platform.h"

int64_t clock_milliseconds(void);

#endif
