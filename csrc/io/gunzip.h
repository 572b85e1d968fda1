// The unpacked bytes of gzip input. A thread of its own unpacks the next block while the caller
// reads the last. It accepts what lib/io/gunzip.ts does: members, and zeros after each.
//
// Damage is a failure of the kind IO, which no reader skips. It may show only at the very end, so
// nothing that was read may be committed before byte_input_check_rest.
#ifndef IMPEXP_IO_GUNZIP_H
#define IMPEXP_IO_GUNZIP_H

#include "byte_input.h"

// Has an input that was just opened give its unpacked bytes. Fails with COMPRESSED if the program
// has no zlib. What is unpacked is kept in the file `spool`; without one, going back starts over.
bool gunzip_input(byte_input *in, task *t, const char *spool);

#endif
