// Knows the kinds of file that people take for text, by their first bytes.
#ifndef IMPEXP_IO_FILE_KINDS_H
#define IMPEXP_IO_FILE_KINDS_H

#include "../base/failure.h"

// Fails, and says what the input is, if it starts as one of them. Letters that a text could start
// with are never enough.
bool check_is_text(const char *start, size_t size, failure *f);

#endif
