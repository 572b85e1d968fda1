// Records out of a window of text. A parser sees only the window: where a record runs past it, the
// window is widened and the record is parsed again from its start.
#ifndef IMPEXP_IMPORT_TEXT_RECORDS_H
#define IMPEXP_IMPORT_TEXT_RECORDS_H

#include "../io/source.h"
#include "feed.h"

typedef enum parse_result {
  PARSE_DONE,       // A record was added, or something was skipped.
  PARSE_INCOMPLETE, // It runs past the window, which is not the last.
  PARSE_END,        // The input is over, or has failed.
} parse_result;

// Adds the values of the record at source->next and sets the line and flags in `header`, or leaves
// the line 0 to add no record. Must not call SQLite.
typedef parse_result (*text_parser)(void *context, batch *into, value *header);

// Adds the next record. False at the end, or with the source's failure set. It is inline so that
// the parser can be too.
ALWAYS_INLINE bool text_read_record(source *s, text_parser parse, void *context, batch *into) {
  for (;;) {
    record_mark start = record_mark_end(into);
    value header = value_integer(0);
    parse_result result = record_begin(into) ? parse(context, into, &header) : PARSE_END;
    if (result != PARSE_DONE) header.integer = 0;
    if (record_finish(into, start, header, &s->failure)) return true;
    if (s->failure.code || result == PARSE_END) return false;
    if (result == PARSE_INCOMPLETE && !source_more(s)) return false;
  }
}

typedef struct text_records {
  struct source *source;
  text_parser parse;
  void *context;
} text_records;

// A feed of these records, which must outlive it.
feed text_feed(text_records *records);

#endif
