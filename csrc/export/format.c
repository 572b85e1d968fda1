#include "format.h"

#include <assert.h>

// The most that any format makes of one byte.
#define LARGEST_EXPANSION 14

piece piece_of(arena *a, const char *text) {
  static const char nothing[BUFFER_SLACK] = "";
  const char *copy = arena_text(a, text ? text : "");
  return (piece){*copy ? copy : nothing, strlen(copy)};
}

value text_value(const char *text) {
  return (value){.type = VALUE_TEXT, .size = (uint32_t)strlen(text), .bytes = text};
}

char *format_reserve(formatter *f, const batch *rows, size_t per_text_byte, size_t per_blob_byte) {
  const layout *l = &f->layout;
  assert(per_text_byte <= LARGEST_EXPANSION && per_blob_byte <= LARGEST_EXPANSION);
  assert(l->columns > 0);
  uint64_t per_row = l->opening.size + l->separator.size + l->closing.size;
  for (int i = 0; i <= l->columns; i++) per_row += l->glue[i].size;

  size_t count = batch_count(rows);
  size_t row_count = count / (size_t)l->columns;
  uint64_t per_value = VALUE_OVERHEAD + f->style.null_text.size;
  uint64_t room = row_count * per_row + count * per_value;
  const value *values = batch_values(rows);
  for (size_t i = 0; i < count; i++) {
    size_t per_byte = values[i].type == VALUE_BLOB ? per_blob_byte : per_text_byte;
    room += (uint64_t)values[i].size * per_byte;
  }
  return buffer_reserve(&f->out, room < SIZE_MAX ? (size_t)room : SIZE_MAX);
}

void format_close_group(formatter *f) {
  if (f->group_size) buffer_append(&f->out, f->layout.closing.text, f->layout.closing.size);
  f->group_size = 0;
}

void format_value(formatter *f, value v, value_writer write_value) {
  batch padded = {0}; // The copy has the BUFFER_SLACK that writers read into.
  bool copied =
      value_has_bytes(&v) ? batch_add_copy(&padded, v, v.bytes, v.size) : batch_add(&padded, v);
  char *out = buffer_reserve(&f->out, VALUE_OVERHEAD + (size_t)v.size * LARGEST_EXPANSION);
  if (copied && out) buffer_commit(&f->out, write_value(out, batch_values(&padded), f));
  else f->out.failed = true;
  batch_free(&padded);
}
