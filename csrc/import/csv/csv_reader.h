// Reads CSV as records for a table.
#ifndef IMPEXP_IMPORT_CSV_CSV_READER_H
#define IMPEXP_IMPORT_CSV_CSV_READER_H

#include "../reader.h"

extern const reader_format csv_format;

#endif
