// What the readers of text formats share: a reader whose input is one window of text.
#ifndef IMPEXP_IMPORT_TEXT_READER_H
#define IMPEXP_IMPORT_TEXT_READER_H

#include "reader.h"
#include "text_records.h"

typedef struct text_reader {
  reader base;
  struct source source;
} text_reader;

// These serve in a reader_format whose struct starts with a text_reader.
bool text_reader_open(reader *r, const options *given);
bool text_reader_rewind(reader *r);
void text_reader_close(reader *r);

#endif
