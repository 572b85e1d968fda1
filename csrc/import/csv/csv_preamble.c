// What comes before any row: lines to skip, Excel's sep= line, and signs of another format.
#include "csv_state.h"

#define SEP_LINE_START "sep="

// An export whose only column is named sep=; starts like a file that Excel saved again. But no
// line of it has several fields, unless a part of a number is taken for the delimiter.
static bool splits_next_line(const source *s, char delimiter) {
  const csv_dialect d = {.delimiter = delimiter, .quote = '"', .escape = '"'};
  if (!strchr(CSV_USUAL_DELIMITERS " :^~", delimiter)) return false;
  const char *line = csv_after_line_end(csv_line_end(s->next, s->end));
  return csv_count_fields(line, csv_line_end(line, s->end), d) > 1;
}

// Skips a first line such as sep=; and returns its delimiter, or 0 if there is no such line. Excel
// reads that line, and puts it in quotes when it saves the file again.
static char read_sep_line(source *s) {
  const size_t size = strlen(SEP_LINE_START);
  bool is_quoted = *s->next == '"';
  const char *p = is_quoted ? s->next + 1 : s->next;
  if (strncmp(p, SEP_LINE_START, size) && strncmp(p, "SEP=", size)) return 0;
  p += size;
  if (s->end - p < 2) return 0; // The delimiter and a line end.
  char delimiter = p[0];
  char after = is_quoted ? p[2] : p[1];
  if (delimiter <= 0 || strchr("\"\r\n", delimiter)) return 0;
  if (after != '\r' && after != '\n') return 0;
  if (is_quoted && (p[1] != '"' || !splits_next_line(s, delimiter))) return 0;
  csv_skip_lines(s, 1);
  return delimiter;
}

char csv_skip_preamble(csv_reader *c) {
  char named = read_sep_line(&c->text.source);
  c->sep_lines = named != 0;
  csv_skip_lines(&c->text.source, c->options.skip_rows);
  return named;
}

bool csv_start_again(csv_reader *c) {
  if (c->text.source.failure.code || !source_rewind(&c->text.source)) return false;
  csv_skip_preamble(c);
  return !c->text.source.failure.code;
}

// In any case. `start` is in lower case.
static bool starts_with(const char *text, const char *start) {
  for (; *start; text++, start++) {
    int lower = *text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a' : *text;
    if (lower != *start) return false;
  }
  return true;
}

// The name of the format that the text plainly has, if that is not CSV.
static const char *other_format(const char *p) {
  static const char *const page_starts[] = {"<!doctype html", "<html", "<head>", "<body", "<table"};
  while (is_space(*p)) p++;
  if (!*p) return NULL;
  const char *second = p + 1;
  while (is_space(*second)) second++;
  if ((*p == '[' && *second == '{') || (*p == '{' && *second == '"')) return "JSON";
  for (size_t i = 0; i < COUNT_OF(page_starts); i++)
    if (starts_with(p, page_starts[i])) return "a web page (HTML)";
  return starts_with(p, "<?xml") ? "XML" : NULL;
}

void csv_refuse_other_format(source *s) {
  const char *format = other_format(s->next);
  if (format) fail_at(&s->failure, FAIL_WRONG_FORMAT, s->line, "the input is %s, not CSV", format);
}
