// A file of typed records, as lib/io/records.ts writes it. So that the seeds can be text, % and two
// hex digits stand for a byte, and line ends are left out.
#include <stdlib.h>

#include "../../../csrc/base/codec.h"
#include "tables.h"

static size_t unescape(char *out, const char *p, const char *end) {
  size_t size = 0;
  for (; p < end; p++) {
    int64_t byte = *p == '%' && end - p > 2 ? hex_number(p + 1, 2) : -1;
    if (byte >= 0) {
      out[size++] = (char)byte;
      p += 2;
    } else if (*p != '\n') out[size++] = *p;
  }
  return size;
}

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
