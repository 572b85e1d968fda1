// A file of typed records, as lib/io/records.ts writes it.
#include <stdlib.h>

#include "tables.h"

void fuzz(const input *in) {
  char *bytes = calloc(in->size + 1, 1);
  CHECK(bytes);
  input file = *in;
  file.text = bytes;
  file.size = unescape(bytes, in->text, in->text + in->size);
  const setting *settings = SETTINGS(TABLE_SETTINGS(in), TEXT("format", "records"));
  check_import(&file, (import){SETUP, settings, false, count_rows});
  free(bytes);
}
