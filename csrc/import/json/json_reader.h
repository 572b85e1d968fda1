// Reads JSON as records for a table.
#ifndef IMPEXP_IMPORT_JSON_JSON_READER_H
#define IMPEXP_IMPORT_JSON_JSON_READER_H

#include "../reader.h"

extern const reader_format json_format;

#endif
