// What import/table/ asks of a format: columns, and records of fields.
//
// A field is a value whose `column` is the number of its column in the input. A record whose header
// has flags is rejected: the flags are a failure_code, and its one value is the message.
//
// The calls come in this order, with `rewind` and a second pass only if the first was a survey:
//
//   open, begin, read…, rewind, begin, read…, report, close
#ifndef IMPEXP_IMPORT_READER_H
#define IMPEXP_IMPORT_READER_H

#include "../base/options.h"
#include "feed.h"
#include "tally.h"

#define READER_MAX_COLUMNS 2000

// A field's flags.
enum {
  FIELD_UNTYPED = 1, // Text that may well mean a number.
  FIELD_MARKED = 2,  // Untyped, but set off in a way that often means text, as quotes do.
  FIELD_LITERAL = 4, // Text that is known not to be an encoded BLOB.
  FIELD_ABSENT = 8,  // A NULL that stands for the column's default.
};

// How a format writes a BLOB as text.
typedef enum blob_encoding { BLOBS_IN_BASE64, BLOBS_IN_HEX } blob_encoding;

typedef struct reader reader;

typedef struct reader_format {
  size_t size; // Of its own struct, which starts with a `reader` and is zeroed.
  // Reads its options and opens its input. A failure is the task's.
  bool (*open)(reader *r, const options *given);
  // Starts a pass at the start of the input. From here on, a failure is the reader's.
  bool (*begin)(reader *r);
  // Adds the next record, on the helper thread. Its context is the reader.
  record_producer read;
  bool (*rewind)(reader *r);
  // Warns of what the last pass guessed or changed.
  void (*report)(reader *r);
  // Called even if `open` failed.
  void (*close)(reader *r);
} reader_format;

struct reader {
  // Set by the caller.
  const reader_format *format;
  struct task *task;
  bool skips; // A bad record is to be rejected, where the reader would otherwise fail.
  const char *const *expected_names; // For `begin`: an existing table's, up to a NULL.

  // Set by `open`. The helper thread may not touch the task, so a reader has a failure of its own.
  struct failure *failure;
  const byte_input *input; // By which progress is measured.

  // Added by `begin` or by any record. A column keeps its number from one pass to the next.
  int columns;
  const char *names[READER_MAX_COLUMNS];
  const char *types[READER_MAX_COLUMNS]; // SQL for a new table's column, or NULL to infer it.
  arena memory;                          // Holds both.

  // Set by `begin`.
  int64_t header_line;
  bool has_fixed_columns; // They are all known, and every record has all of them, in order.
  bool is_positional;     // The names are made up.
  bool marks_all_text;    // So that an untyped field without FIELD_MARKED is a number.
  bool may_use_decimal_comma;
  blob_encoding blobs;

  bool has_stray_text; // Set by `read`: text or data outside any record was passed over.
};

// Zeroed and not yet open; reader_close frees it. NULL without memory.
reader *reader_create(const reader_format *format, task *t);

void reader_close(reader *r);

// A feed of its records as they are.
feed reader_feed(reader *r);

// Adds a column and returns its number, or -1 with the reader's failure set for that line.
int reader_add_column(reader *r, const char *name, size_t size, int64_t line);

// Replaces the record's values, which start at `first`, with the reason why it cannot be stored.
void reader_reject(batch *into, size_t first, value *header, failure_code code, const char *format,
                   ...) PRINTF_LIKE(5);

// Turns the batch's value number `index` into a BLOB if it is text in that encoding. Otherwise
// leaves it and returns false.
bool reader_decode_blob(batch *b, size_t index, blob_encoding encoding);

#endif
