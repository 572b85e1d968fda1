#include "reader.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "../base/codec.h"

#define REJECTION_BYTES 512
#define BASE64_GROUP 4

reader *reader_create(const reader_format *format, task *t) {
  assert(format->size >= sizeof(reader));
  reader *r = calloc(1, format->size);
  if (!r) return NULL;
  r->format = format;
  r->task = t;
  return r;
}

void reader_close(reader *r) {
  r->format->close(r);
  arena_free(&r->memory);
  free(r);
}

feed reader_feed(reader *r) {
  assert(r->failure && r->input);
  return (feed){.produce = r->format->read, .context = r, .failure = r->failure, .input = r->input};
}

int reader_add_column(reader *r, const char *name, size_t size, int64_t line) {
  if (r->columns == READER_MAX_COLUMNS)
    fail_at(r->failure, FAIL_LIMIT, line, "the input has more than %d columns", READER_MAX_COLUMNS);
  else if (memchr(name, 0, size))
    fail_at(r->failure, FAIL_WRONG_FORMAT, line,
            "a column's name holds a NUL; is this a text file?");
  else r->names[r->columns] = arena_copy(&r->memory, name, size);
  if (r->memory.failed) fail_memory(r->failure);
  return r->failure->code ? -1 : r->columns++;
}

void reader_reject(batch *into, size_t first, value *header, failure_code code, const char *format,
                   ...) {
  assert(code != FAIL_NONE && first <= batch_count(into));
  char message[REJECTION_BYTES];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  into->values.size = first * sizeof(value);
  batch_add_copy(into, (value){.type = VALUE_TEXT}, message, strlen(message) + 1);
  header->flags = (uint8_t)code;
}

bool reader_decode_blob(batch *b, size_t index, blob_encoding encoding) {
  value *v = batch_values(b) + index;
  if (v->type != VALUE_TEXT) return false;
  char *start = batch_reserve(b, v->size);
  if (!start) return false;
  const char *end = NULL;
  if (encoding == BLOBS_IN_HEX) end = hex_decode(start, v->bytes, v->size);
  // Words would pass for base64 if it could have spaces or lack its padding.
  else if (v->size % BASE64_GROUP == 0 && !memchr(v->bytes, ' ', v->size))
    end = base64_decode(start, v->bytes, v->size);
  if (!end) return false;
  *v = (value){
      .type = VALUE_BLOB, .column = v->column, .size = (uint32_t)(end - start), .bytes = start};
  buffer_commit(&b->bytes, end);
  return true;
}
