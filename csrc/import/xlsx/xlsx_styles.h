// What a number means under its cell's format: a date, a time, or a code with leading zeros.
#ifndef IMPEXP_IMPORT_XLSX_XLSX_STYLES_H
#define IMPEXP_IMPORT_XLSX_XLSX_STYLES_H

#include "../../base/number.h"
#include "../../base/value.h"

// The bytes of the setting styles.
enum {
  STYLE_PLAIN,
  STYLE_DATE,
  STYLE_TIME,
  STYLE_DATE_TIME,
  STYLE_ELAPSED,
  STYLE_TEXT,
  STYLE_PADDED = 16, // Plus the number of digits.
};

#define XLSX_STYLED_BYTES (UINT8_MAX + NUMBER_MAX)

// Writes the number as text and returns the end, or returns NULL if it is to stay a number.
char *xlsx_format_styled(char *out, value number, int style, bool is_1904);

// Rewrites a date that the sheet has in ISO 8601 like those above, and returns its new size.
size_t xlsx_tidy_iso_date(char *text, size_t size, int style);

#endif
