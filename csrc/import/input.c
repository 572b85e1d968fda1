#include "input.h"

typedef struct input_options {
  const char *path;
  const value *bytes;
  encoding encoding;
} input_options;

// In the order of `encoding`.
static const char *const encodings[] = {"", "utf-8", "utf-16le", "utf-16be", "windows-1252", NULL};

static const option_field fields[] = {
    OPTION(input_options, path, "path"),
    OPTION(input_options, bytes, "bytes"),
    OPTION_CHOICE(input_options, encoding, "encoding", encodings),
    OPTIONS_END,
};

bool import_open(source *input, task *t, const options *given) {
  input_options o = {.path = ""};
  if (!options_read(t, given, fields, &o)) return false;
  input->decoder.encoding = o.encoding;
  return o.bytes ? source_open_memory(input, t, o.bytes->bytes, o.bytes->size)
                 : source_open(input, t, o.path);
}
