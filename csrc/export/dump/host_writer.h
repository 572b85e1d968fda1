// INSERT statements for a host: each on one line, and for D1 within its limit.
#ifndef IMPEXP_EXPORT_DUMP_HOST_WRITER_H
#define IMPEXP_EXPORT_DUMP_HOST_WRITER_H

#include "../exporter.h"

extern const writer d1_writer, turso_writer;

// Whether d1_writer may need PIECES_TABLE for a row with that many bytes of text and BLOBs.
bool d1_may_need_pieces(size_t label_size, int columns, size_t bytes);

#endif
