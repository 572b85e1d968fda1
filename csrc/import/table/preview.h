// Keeps the first rows of a dry run for its report.
#ifndef IMPEXP_IMPORT_TABLE_PREVIEW_H
#define IMPEXP_IMPORT_TABLE_PREVIEW_H

#include "../report.h"
#include "shaper.h"

// Copies a shaped row, unless there are enough.
void preview_add(part_report *report, const shaper *s, const value *row);

#endif
