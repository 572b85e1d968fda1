// Writes values in the form that is hashed. docs/backups.md fixes that form for all releases.
//
// Each batch is a line of "+", its size and its number of rows, both in 16 hex digits, and then
// that many bytes.
#ifndef IMPEXP_EXPORT_CHECKSUM_CHECKSUM_WRITER_H
#define IMPEXP_EXPORT_CHECKSUM_CHECKSUM_WRITER_H

#include "../exporter.h"

// `encoding` is the database's, as PRAGMA encoding gives it.
const writer *checksum_writer(const char *encoding);

#endif
