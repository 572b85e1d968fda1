// What the fields of a column show about its type and about how its numbers are written.
#ifndef IMPEXP_IMPORT_TABLE_EVIDENCE_H
#define IMPEXP_IMPORT_TABLE_EVIDENCE_H

#include "../reader.h"
#include "example.h"
#include "table_options.h"

enum {
  SEEN_INTEGER = 1 << 0,
  SEEN_WIDE = 1 << 1,          // An integer that no double holds.
  SEEN_REAL = 1 << 2,          // No integer, whatever is guessed.
  SEEN_DOT = 1 << 3,           // Needs the dot as its decimal mark: 1.5 or 1,234,567.
  SEEN_COMMA = 1 << 4,         // Needs the comma: 1,5 or 1.234.567.
  SEEN_LONE_DOT = 1 << 5,      // Reads with either: 1.500.
  SEEN_LONE_COMMA = 1 << 6,    // 1,500.
  SEEN_LAST_ZERO = 1 << 7,     // A lone dot's digits end in 0, which a fraction has no need of.
  SEEN_GROUPED = 1 << 8,       // Thousands that are separated beyond doubt.
  SEEN_AMOUNT = 1 << 9,        // A number that only amount_read reads.
  SEEN_QUOTED_MARKS = 1 << 10, // An amount, or a number with a comma, in quotes.
  SEEN_ID = 1 << 11,           // An amount that may be a phone number or an IP address.
  SEEN_NOT_ID = 1 << 12,       // Any other amount.
  SEEN_POWER = 1 << 13,        // 1E5, which may be a code.
  SEEN_MISSING = 1 << 14,      // NA.
  SEEN_TEXT = 1 << 15,
  SEEN_CODE = 1 << 16, // Digits that a number would not keep.
  SEEN_BLOB = 1 << 17,
  SEEN_EMPTY = 1 << 18,
  SEEN_QUOTED_NUMBER = 1 << 19,
  SEEN_BARE = 1 << 20,      // A field without quotes.
  SEEN_BARE_TEXT = 1 << 21, // One that is text.
  SEEN_TYPED = 1 << 22,     // A number that the format marks as one.
  SEEN_DOUBLE = 1 << 23,    // A real that comes as one, and not as digits.
  SEEN_STRING = 1 << 24,    // Text that the format marks as such.
  SEEN_MISFIT = 1 << 25,    // A row was left out of the survey for its lone dot here.
  SEEN_PHONE = 1 << 26,     // An amount only by its plus: +4930123456.
};
#define SEEN_LONE_MARKS (SEEN_LONE_DOT | SEEN_LONE_COMMA)
#define SEEN_NUMBERS (SEEN_INTEGER | SEEN_WIDE | SEEN_REAL | SEEN_LONE_MARKS | SEEN_POWER)

// It starts as zeros.
typedef struct evidence {
  unsigned seen;
  bool is_closed;          // It is plainly text, so the rest of it is not read for numbers.
  int64_t numbers, others; // How many fields are numbers, and how many are text or codes.
  example other;           // The first of the latter.
  example doubtful;        // The first number with a lone mark, a comma or separators, or like 1E5.
  example wide;            // The first integer that no double holds.
} evidence;

// Adds each field of a record to the evidence of its column.
void evidence_add_record(evidence *columns, const value *record, const table_options *o);

#endif
