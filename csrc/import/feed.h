// Batches of records from any producer. While the caller stores one batch, the helper thread fills
// the next.
#ifndef IMPEXP_IMPORT_FEED_H
#define IMPEXP_IMPORT_FEED_H

#include "../io/byte_input.h"
#include "../io/thread.h"
#include "record.h"

// Zero it and set the first group.
typedef struct feed {
  record_producer produce;
  void *context;
  const struct failure *failure; // Where the producer says why it stopped early.
  const byte_input *input;       // What it reads, by which progress is measured.
  bool is_preview;               // Does not count as progress.

  batch current, upcoming;
  bool has_started, has_ended;
  helper helper;
} feed;

// The next batch, valid until the next call. NULL at the end or once the task has failed; a failure
// to read comes after the records that precede it.
batch *feed_next(feed *f, task *t);

// Afterwards the producer is the caller's again, and the feed may start anew.
void feed_stop(feed *f);

#endif
