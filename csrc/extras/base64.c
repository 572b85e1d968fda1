#include "../base/codec.h"
#include "extras.h"

#define LINE_BYTES 54
#define LINE_LENGTH (LINE_BYTES / 3 * 4 + 1) // With its line feed.

static void return_encoded(sqlite3_context *context, const value *blob) {
  buffer text = {0};
  size_t lines = blob->size / LINE_BYTES + 1;
  char *out = buffer_reserve(&text, lines * LINE_LENGTH);
  if (out) {
    for (size_t done = 0; done < blob->size; done += LINE_BYTES) {
      size_t left = blob->size - done;
      out = base64_encode(out, blob->bytes + done, left < LINE_BYTES ? left : LINE_BYTES);
      *out++ = '\n';
    }
    buffer_commit(&text, out);
  }
  module_result_buffer(context, &text, VALUE_TEXT);
}

static void return_decoded(sqlite3_context *context, const value *text) {
  buffer blob = {0};
  char *out = buffer_reserve(&blob, text->size);
  if (out) {
    out = base64_decode(out, text->bytes, text->size);
    if (!out) {
      buffer_free(&blob);
      module_raise(context, "base64: the text is not valid base64");
      return;
    }
    buffer_commit(&blob, out);
  }
  module_result_buffer(context, &blob, VALUE_BLOB);
}

void extra_base64(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  int type = sqlite3_value_type(argv[0]);
  if (type != SQLITE_BLOB && type != SQLITE_TEXT) {
    module_raise(context, "base64 accepts only blob or text");
    return;
  }
  value v;
  if (!module_read_bytes(context, argv[0], &v)) return;
  if (type == SQLITE_BLOB) return_encoded(context, &v);
  else return_decoded(context, &v);
}
