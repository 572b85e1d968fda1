// One sheet of a workbook, from the parts that lib/ has unpacked.
#ifndef IMPEXP_IMPORT_XLSX_XLSX_READER_H
#define IMPEXP_IMPORT_XLSX_XLSX_READER_H

#include "../reader.h"

extern const reader_format xlsx_format;

#endif
