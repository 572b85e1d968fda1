// A translated dump, as lib/dumps/ writes it: the plan, a bar, and the rows.
#include <stdlib.h>

#include "fuzzing.h"

#define SETUP "CREATE TABLE t(a INTEGER PRIMARY KEY, b); INSERT INTO t VALUES(1, 'one');"
#define PLAN "rows.csv" // The one file inside the fence.

void fuzz(const input *in) {
  const char *bar = memchr(in->text, '|', in->size);
  if (!bar) return;
  char *bytes = calloc(in->size + 1, 1);
  CHECK(bytes);
  write_file(PLAN, bytes, unescape(bytes, in->text, bar));
  input rows = *in;
  rows.text = bytes;
  rows.size = unescape(bytes, bar + 1, in->text + in->size);
  const setting *settings =
      SETTINGS(TEXT("kind", "import"), TEXT("format", "sql"), TEXT("plan", PLAN));
  check_import(&rows, (import){SETUP, settings, false, NULL});
  free(bytes);
}
