#include "text_reader.h"

#include "input.h"

typedef struct text_options {
  int64_t max_record_bytes;
} text_options;

static const option_field fields[] = {
    OPTION(text_options, max_record_bytes, "maxRecordBytes"),
    OPTIONS_END,
};

static source *source_of(reader *r) { return &((text_reader *)r)->source; }

bool text_reader_open(reader *r, const options *given) {
  source *s = source_of(r);
  text_options o = {0};
  if (!options_read(r->task, given, fields, &o)) return false;
  r->failure = &s->failure;
  r->input = &s->bytes;
  s->limit = (size_t)o.max_record_bytes;
  s->limit_advice = "a quote may be missing, or else the option maxRecordBytes raises the limit";
  return import_open(s, r->task, given);
}

bool text_reader_rewind(reader *r) { return source_rewind(source_of(r)); }

void text_reader_close(reader *r) { source_close(source_of(r)); }
