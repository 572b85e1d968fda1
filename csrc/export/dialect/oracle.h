// Rows for Oracle, for SQL*Plus and SQLcl.
#ifndef IMPEXP_EXPORT_DIALECT_ORACLE_H
#define IMPEXP_EXPORT_DIALECT_ORACLE_H

#include "dialect.h"

extern const dialect oracle_dialect;

#endif
