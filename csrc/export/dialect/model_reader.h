// Reads the model from SQLite's schema.
#ifndef IMPEXP_EXPORT_DIALECT_MODEL_READER_H
#define IMPEXP_EXPORT_DIALECT_MODEL_READER_H

#include "model.h"

// Reads the selected tables with their columns and keys, and warns of all else.
bool model_read(transfer *x, bool is_whole);

#endif
