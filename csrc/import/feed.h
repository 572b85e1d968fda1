// Records from a reader. While the caller stores one batch, the helper thread parses the next.
#ifndef IMPEXP_IMPORT_FEED_H
#define IMPEXP_IMPORT_FEED_H

#include "../base/batch.h"
#include "../io/source.h"
#include "../io/thread.h"

// In a batch, a record is a header and then its values. The header's `integer` is the record's
// line, its `size` the number of values, and its `flags` the reader's to define.
ALWAYS_INLINE value *record_next(const value *header) { return (value *)header + 1 + header->size; }

#define FOR_EACH_RECORD(record, b)                                                                 \
  for (value *record = batch_values(b); record < batch_values(b) + batch_count(b);                 \
       record = record_next(record))

typedef enum parse_result {
  PARSE_DONE,       // A record was added, or something was skipped.
  PARSE_INCOMPLETE, // It runs past the window, which is not the last.
  PARSE_END,        // The input is over, or has failed.
} parse_result;

// Adds the values of the record at source->next and sets the line and flags in `header`, or leaves
// the line 0 to add no record. Must not call SQLite.
typedef parse_result (*record_parser)(void *reader, batch *into, value *header);

// Zero it and set `source`, `parse` and `reader`.
typedef struct feed {
  source *source;
  record_parser parse;
  void *reader;
  bool is_preview; // Does not count as progress.

  batch current, upcoming;
  bool has_started, has_ended;
  helper helper;
} feed;

// Adds the next record on this thread. False at the end, or with source->failure set.
bool feed_read_record(feed *f, batch *into);

// The next batch, valid until the next call. NULL at the end or once the task has failed; a failure
// to read comes after the records that precede it.
batch *feed_next(feed *f, task *t);

// Afterwards the source and the reader are the caller's again, and the feed may start anew.
void feed_stop(feed *f);

#endif
