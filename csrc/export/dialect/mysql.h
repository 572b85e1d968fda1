// MySQL 8.0.17 and MariaDB 10.2 and later, for their command-line clients.
#ifndef IMPEXP_EXPORT_DIALECT_MYSQL_H
#define IMPEXP_EXPORT_DIALECT_MYSQL_H

#include "dialect.h"

extern const dialect mysql_dialect;

#endif
