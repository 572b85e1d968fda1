// Finds an input's encoding and converts it to UTF-8. lib/ converts any other encoding beforehand.
#ifndef IMPEXP_IO_DECODER_H
#define IMPEXP_IO_DECODER_H

#include "../base/buffer.h"

typedef enum encoding {
  ENCODING_UNKNOWN, // All has been ASCII so far.
  ENCODING_UTF8,
  ENCODING_UTF16LE,
  ENCODING_UTF16BE,
  ENCODING_WINDOWS_1252,
} encoding;

typedef struct decoder {
  encoding encoding;
  bool never_1252;     // Take whatever is not UTF-16 for UTF-8.
  bool allows_invalid; // In UTF-8.
  bool kept_invalid;
  const char *guess; // The encoding's name, if it was a guess.
} decoder;

// Moves all whole characters from `raw` to the end of `text`. Returns NULL, or what is wrong with
// the bytes at which it stopped.
const char *decoder_run(decoder *d, buffer *raw, buffer *text, bool is_first, bool is_last);

#endif
