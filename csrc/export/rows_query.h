// Which rows an export of one table or query holds.
#ifndef IMPEXP_EXPORT_ROWS_QUERY_H
#define IMPEXP_EXPORT_ROWS_QUERY_H

#include "exporter.h"

// The query that the options ask for, in the task's arena. Gives the exporter its parameters.
const char *rows_query(exporter *e, const options *o);

#endif
