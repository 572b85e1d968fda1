// Opens the text that a typed call imports.
#ifndef IMPEXP_IMPORT_INPUT_H
#define IMPEXP_IMPORT_INPUT_H

#include "../base/options.h"
#include "../io/source.h"

// Opens the file or the bytes that the options name, in the encoding that they name.
bool import_open(source *input, task *t, const options *o);

#endif
