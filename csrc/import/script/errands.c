#include "errands.h"

void script_reserve_errand(script *s, size_t size) {
  s->after.errand_bytes += size;
  if (s->options.errands && !buffer_reserve(&s->options.errands->sql, s->after.errand_bytes))
    fail_memory(&s->task->failure);
}
