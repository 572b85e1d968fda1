#include "reader.h"

#include <stdarg.h>
#include <stdio.h>

void tally_warn(const tally *n, task *t, const char *code, const char *format) {
  if (n->count)
    task_warn(t, code, n->first_line, "%s", arena_format(&t->memory, format, (long long)n->count));
}

bool reader_skips(const reader *r) { return options_integer(r->options, "skips", false); }

int reader_add_column(reader *r, const char *name, size_t size) {
  source *s = &r->source;
  if (r->columns == READER_MAX_COLUMNS)
    fail_at(&s->failure, FAIL_LIMIT, s->line, "the input has more than %d columns",
            READER_MAX_COLUMNS);
  else if (memchr(name, 0, size))
    fail_at(&s->failure, FAIL_WRONG_FORMAT, s->line,
            "a column's name holds a NUL; is this a text file?");
  else r->names[r->columns] = arena_copy(&r->memory, name, size);
  if (r->memory.failed) fail_memory(&s->failure);
  return s->failure.code ? -1 : r->columns++;
}

void reader_reject(batch *into, size_t first, value *header, failure_code code, const char *format,
                   ...) {
  char message[512];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  into->values.size = first * sizeof(value);
  batch_add_copy(into, (value){.type = VALUE_TEXT}, message, strlen(message) + 1);
  header->flags = (uint8_t)code;
}

int reader_another_column(reader *r, int column) {
  const char *name = r->names[column];
  while (++column < r->columns)
    if (!strcmp(r->names[column], name)) return column;
  return reader_add_column(r, name, strlen(name));
}
