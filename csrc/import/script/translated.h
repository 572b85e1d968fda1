// Reads a server's dump as lib/dumps/ has translated it, and makes the records of record.h.
//
// There are two files of entries (entries.h), and each ends with an empty entry of kind 0.
// Numbers have their least byte first. lib/dumps/spool.ts and plan.ts write them.
//
// The plan says what to do, in order:
//   1 statement  flags (1 byte), line (6), SQL
//   2 rows       flags (1), how many (6), columns (2), the INSERT up to VALUES
//   3 skip       flags (1), how many rows to pass over (6)
// The flags are the last three of record.h.
//
// The other file has the rows:
//   4 row        line (6), values
// A value is a tag (1) and, unless that is 0 for NULL, a size (4) and bytes: 1 is text, 2 a BLOB,
// 3 a number as SQL writes it, and 4 the bits of a double.
#ifndef IMPEXP_IMPORT_SCRIPT_TRANSLATED_H
#define IMPEXP_IMPORT_SCRIPT_TRANSLATED_H

#include "../entries.h"
#include "../feed.h"

// Zero it and open the input of both files.
typedef struct translated {
  entry_file plan, rows; // The failure of `rows` stands for both.

  // The run of rows that is being read.
  entry head; // Points into `plan`.
  uint64_t rows_left;
  uint16_t columns;
  uint8_t flags;
  size_t head_index; // Where the batch has the head's text, or 0 before the run's first record.
} translated;

feed translated_feed(translated *dump);
bool translated_rewind(translated *dump, failure *f);
void translated_close(translated *dump);

#endif
