// What the CSV and JSON readers share. A reader's records hold fields, each with the number of its
// column in the input. After `begin`, a reader belongs to the helper thread until the feed stops.
#ifndef IMPEXP_IMPORT_READER_H
#define IMPEXP_IMPORT_READER_H

#include "../base/options.h"
#include "feed.h"

#define READER_MAX_COLUMNS 2000

// A field's flags.
enum {
  FIELD_UNTYPED = 1, // Text that may well mean a number.
  FIELD_QUOTED = 2,
  FIELD_EXACT = 4,   // Text that is known not to be an encoded BLOB.
  FIELD_MISSING = 8, // A NULL that stands for the column's default.
};

// A header's flags, if not 0, are a failure_code, and the record's one value is the message.

// Something that was guessed or changed in some rows, for one warning about them all.
typedef struct tally {
  int64_t count, first_line;
} tally;

ALWAYS_INLINE void tally_add(tally *n, int64_t line) {
  if (!n->count++) n->first_line = line;
}

// `format` takes the count, as %lld.
void tally_warn(const tally *n, task *t, const char *code, const char *format);

typedef struct reader {
  task *task;
  const struct options *options;
  struct source source;
  const char *names[READER_MAX_COLUMNS]; // In `memory`.
  int columns;
  arena memory;

  // Set by `begin`.
  int64_t header_line;
  bool has_fixed_columns; // Every record has all of them, in order.
  bool is_positional;     // The names are made up.
  bool has_hex_blobs;     // Otherwise base64.
  bool quotes_all_text;   // So that what is not quoted is a number.
  bool may_use_decimal_comma;
  const char *const *expected_names; // Set by the caller: an existing table's, up to a NULL.
} reader;

typedef struct reader_format {
  const char *name;
  size_t size; // Of its own struct, which starts with a `reader`.
  // Called at the start of the input, before each pass.
  bool (*begin)(reader *r);
  record_parser parse;
  // Warns of what the last pass guessed or changed.
  void (*report)(reader *r);
} reader_format;

extern const reader_format csv_format, json_format;

// Whether a bad record is to be rejected, where the reader would otherwise fail.
bool reader_skips(const reader *r);

// Adds a column and returns its number, or -1 with the source's failure set.
int reader_add_column(reader *r, const char *name, size_t size);

// The next column with the same name as this one, which is added if there is none.
int reader_another_column(reader *r, int column);

// Replaces the record's values, which start at `first`, with the reason why it cannot be stored.
void reader_reject(batch *into, size_t first, value *header, failure_code code, const char *format,
                   ...) PRINTF_LIKE(5);

#endif
