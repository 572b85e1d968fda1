// Splits one CSV record into fields: RFC 4180, and the departures from it that lose nothing.
#ifndef IMPEXP_IMPORT_CSV_CSV_FIELDS_H
#define IMPEXP_IMPORT_CSV_CSV_FIELDS_H

#include "../text_reader.h"

#define CSV_QUOTED FIELD_MARKED

typedef struct csv_dialect {
  char delimiter;
  char quote; // 0 for none.
  // What comes before a quote inside quotes: the quote itself, another character, or 0 for nothing.
  // A doubled quote inside a field is one quote in any case.
  char escape;
  bool trims; // Spaces around a field are left out, and a run of them is one delimiter.
} csv_dialect;

#define CSV_STANDARD ((csv_dialect){.delimiter = ',', .quote = '"', .escape = '"'})

typedef struct csv_syntax {
  csv_dialect dialect;
  bool skips; // A quote that never closes rejects its record, rather than failing the source.
  tally stray_quotes; // Fields that start with a quote and go on after the closing one.
} csv_syntax;

// A text_parser's work. Every field is text; an empty line has one, which is empty.
parse_result csv_read_fields(csv_syntax *syntax, source *s, batch *into, value *header);

ALWAYS_INLINE bool csv_is_blank(const value *fields, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (fields[i].flags & CSV_QUOTED) return false;
    for (uint32_t at = 0; at < fields[i].size; at++)
      if (fields[i].bytes[at] != ' ') return false;
  }
  return true;
}

// By lines and not records, because a title may hold any quotes.
void csv_skip_lines(source *s, int64_t count);

// The end of the line that `p` is in, or else `end`.
ALWAYS_INLINE const char *csv_line_end(const char *p, const char *end) {
  while (p < end && *p != '\n' && *p != '\r') p++;
  return p;
}

// Moves past the LF, CR or CRLF at `p`.
ALWAYS_INLINE const char *csv_after_line_end(const char *p) {
  return p[0] == '\r' && p[1] == '\n' ? p + 2 : p + 1;
}

#endif
