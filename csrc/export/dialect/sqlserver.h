// Rows for SQL Server, for sqlcmd and Management Studio.
#ifndef IMPEXP_EXPORT_DIALECT_SQLSERVER_H
#define IMPEXP_EXPORT_DIALECT_SQLSERVER_H

#include "dialect.h"

extern const dialect sqlserver_dialect;

#endif
