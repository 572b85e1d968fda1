// Shortens the names of indexes that are too long for the server. No query refers to them.
#ifndef IMPEXP_EXPORT_DIALECT_INDEX_NAMES_H
#define IMPEXP_EXPORT_DIALECT_INDEX_NAMES_H

#include "model.h"

// Each keeps its start and ends in a hash of the whole, so every export gives it the same name.
void index_names_shorten(transfer *x);

#endif
