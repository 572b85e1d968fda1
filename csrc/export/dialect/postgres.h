// PostgreSQL 10 and later, for psql: one transaction, with COPY for the rows.
#ifndef IMPEXP_EXPORT_DIALECT_POSTGRES_H
#define IMPEXP_EXPORT_DIALECT_POSTGRES_H

#include "dialect.h"

extern const dialect postgres_dialect;

#endif
