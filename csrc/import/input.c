#include "input.h"

#include "../io/gunzip.h"

typedef struct input_options {
  const char *path;
  const value *bytes;
  encoding encoding;
  bool never_1252; // The caller detects the encoding if the input is not Unicode.
  bool is_gzip;
  const char *spool; // A file in which to keep what is unpacked.
} input_options;

// In the order of `encoding`.
static const char *const encodings[] = {"", "utf-8", "utf-16le", "utf-16be", "windows-1252", NULL};

static const option_field fields[] = {
    OPTION(input_options, path, "path"),
    OPTION(input_options, bytes, "bytes"),
    OPTION_CHOICE(input_options, encoding, "encoding", encodings),
    OPTION(input_options, never_1252, "unicodeOnly"),
    OPTION(input_options, is_gzip, "isGzip"),
    OPTION(input_options, spool, "spool"),
    OPTIONS_END,
};

static bool read_options(input_options *o, task *t, const options *given) {
  *o = (input_options){.path = ""};
  return options_read(t, given, fields, o);
}

static bool open_bytes(byte_input *input, task *t, const input_options *o) {
  if (o->bytes) byte_input_open_memory(input, o->bytes->bytes, o->bytes->size);
  else if (!byte_input_open(input, t, o->path)) return false;
  return !o->is_gzip || gunzip_input(input, t, o->spool);
}

bool import_open_bytes(byte_input *input, task *t, const options *given) {
  input_options o;
  return read_options(&o, t, given) && open_bytes(input, t, &o);
}

bool import_open(source *input, task *t, const options *given) {
  input_options o;
  if (!read_options(&o, t, given)) return false;
  input->decoder.encoding = o.encoding;
  input->decoder.never_1252 |= o.never_1252; // A format may rule it out too.
  return open_bytes(&input->bytes, t, &o) && source_begin(input, t);
}
