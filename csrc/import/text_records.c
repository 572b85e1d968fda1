#include "text_records.h"

static bool produce(void *context, batch *into) {
  const text_records *records = context;
  return text_read_record(records->source, records->parse, records->context, into);
}

feed text_feed(text_records *records) {
  return (feed){.produce = produce,
                .context = records,
                .failure = &records->source->failure,
                .input = &records->source->bytes};
}
