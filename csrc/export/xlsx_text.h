// The text of a cell. All of it needs BUFFER_SLACK.
#ifndef IMPEXP_EXPORT_XLSX_TEXT_H
#define IMPEXP_EXPORT_XLSX_TEXT_H

#include "../base/platform.h"

#define XLSX_PER_TEXT_BYTE 7 // The most output for one byte: _x0001_.

// Escapes for XML and for Excel, and returns the end. Counts the bytes that become U+FFFD.
char *xlsx_text_write(char *out, const char *p, const char *end, int64_t *invalid_bytes);

// The length as Excel counts it, in UTF-16 units.
size_t xlsx_text_length(const char *p, const char *end);

// About how many digits would fill the same room, up to `most`.
int xlsx_text_width(const char *p, const char *end, int most);

#endif
