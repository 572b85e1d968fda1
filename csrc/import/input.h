// Opens what a typed call imports.
#ifndef IMPEXP_IMPORT_INPUT_H
#define IMPEXP_IMPORT_INPUT_H

#include "../base/options.h"
#include "../io/source.h"

// Opens the file or the bytes that the options name.
bool import_open_bytes(byte_input *input, task *t, const options *o);

// The same as text, in the encoding that they name.
bool import_open(source *input, task *t, const options *o);

#endif
