// Numbers as they are written for people: 1,234.50, 1 234,5, ($3.00) or 12,50- EUR.
#ifndef IMPEXP_IMPORT_TABLE_AMOUNT_H
#define IMPEXP_IMPORT_TABLE_AMOUNT_H

#include "../numeral.h"

#define AMOUNT_BYTES 64

typedef struct amount_style {
  char point;
  const char *thousands; // One of , . ' and the space; empty for none, or NULL for any.
  const char *currency;  // NULL rules out parentheses, a plus and a trailing minus as well.
} amount_style;

typedef struct amount {
  decimal number; // Points into `digits`, so an amount cannot be copied.
  char separator; // Between the thousands, or 0. Any space is ' ', and any apostrophe '\''.
  bool may_be_id; // It is laid out like a phone number or an IP address.
  char digits[AMOUNT_BYTES];
} amount;

// Reads all of a field. False if it is no amount in that style.
bool amount_read(amount *a, const value *field, const amount_style *style);

// The well-known currency with which the field would be an amount, which is "" if it only has the
// signs of accounting. NULL if there is none, or it needs none.
const char *amount_find_currency(const value *field);

#endif
