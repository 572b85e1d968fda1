#ifndef IMPEXP_EXPORT_DIALECT_MYSQL_LIMITS_H
#define IMPEXP_EXPORT_DIALECT_MYSQL_LIMITS_H

#include "model.h"

// Fails the task if InnoDB would refuse the table, once its types and keys are settled.
void mysql_check_limits(transfer *x, const table *t);

#endif
