#include "json_resume.h"

#include "json_values.h"

static bool ends_line(char c) { return c == '\n' || c == '\r'; }

static const char *line_end(const char *p, const char *end) {
  while (p < end && !ends_line(*p)) p++;
  return p;
}

// The start of the next line that is not empty.
static const char *next_line(const char *p, const char *end) {
  p = line_end(p, end);
  while (p < end && ends_line(*p)) p++;
  return p;
}

// Whether a line that is not blank ends in one of `symbols`.
static bool line_ends_in(const char *line, const char *end, const char *symbols) {
  const char *last = line_end(line, end) - 1;
  while (is_space(*last)) last--;
  return *last && strchr(symbols, *last);
}

// From a string's opening quote to its closing one, or to the last byte of its line.
static const char *string_end(const char *p, const char *end) {
  bool is_escaped = false;
  while (p + 1 < end && !ends_line(p[1])) {
    p++;
    if (*p == '"' && !is_escaped) break;
    is_escaped = *p == '\\' && !is_escaped;
  }
  return p;
}

// Follows only strings and brackets, up to the first thing that is no part of the item at `start`.
static const char *item_end(const char *start, const char *end) {
  char closers[JSON_MAX_DEPTH];
  int depth = 0;
  char previous = 0;
  bool starts_line = false;
  for (const char *p = start; p < end; p++) {
    starts_line |= ends_line(*p);
    if (is_space(*p)) continue;
    bool opens = *p == '{' || *p == '[';
    bool closes = *p == '}' || *p == ']';
    // What follows a colon is a member's value, and never the next row.
    bool may_start_row = opens && p > start && previous != ':';
    if (!depth && (*p == ',' || closes || may_start_row)) return p;
    bool lacks_brace = *start == '{' && depth == 1 && *p == '{' && starts_line;
    if (may_start_row && lacks_brace) return p;
    if (opens && depth == JSON_MAX_DEPTH) return NULL;
    if (closes) {
      depth--;
      if (closers[depth] != *p) return NULL;
    }
    if (opens) closers[depth++] = *p == '{' ? '}' : ']';
    previous = *p;
    starts_line = false;
    if (*p == '"') p = string_end(p, end);
  }
  return end;
}

const char *json_resume_in_array(const source *s, const char *row) {
  const char *after = item_end(row, s->end);
  return after == row ? NULL : after;
}

const char *json_resume_in_lines(const source *s, const char *row) {
  const char *first_end = line_end(row, s->end);
  const char *neighbour = *row == '{' ? item_end(row, first_end) : NULL;
  if (neighbour && *neighbour == '{') return neighbour;

  const char *line = next_line(row, s->end);
  bool is_spread = line_ends_in(row, s->end, "{[,:") && (is_space(*line) || *line == '"');
  if (!is_spread) return line;
  // The objects that are nested in a row of many lines must not pass for rows.
  while (line < s->end && *line != '{' && *line != '}') line = next_line(line, s->end);
  return *line == '}' ? line + 1 : line;
}

bool json_starts_with_stray_array(const source *s, const char *start) {
  return *start == '[' && *next_line(start, s->end) == '{' && !line_ends_in(start, s->end, "[,}");
}
