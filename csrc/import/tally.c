#include "tally.h"

void tally_warn(const tally *n, task *t, const char *code, const char *format) {
  if (n->count)
    task_warn(t, code, n->first_line, "%s", arena_format(&t->memory, format, (long long)n->count));
}
