// Unicode's simple case folding, by which names are compared.
#ifndef IMPEXP_SQL_CASE_FOLDING_H
#define IMPEXP_SQL_CASE_FOLDING_H

#include "../base/platform.h"

// The one character that stands for all cases of this one.
uint32_t case_fold(uint32_t c);

#endif
