// Tells comment lines from rows. Each line is judged by itself, so no later row can disprove it.
#include "csv_state.h"

int csv_count_fields(const char *line, const char *end, csv_dialect d) {
  int fields = 1;
  bool is_quoted = false;
  bool may_open = true; // At the start of a field, or in the middle of a doubled quote.
  for (const char *p = line; p < end && fields <= READER_MAX_COLUMNS; p++) {
    if (d.quote && *p == d.quote && may_open) is_quoted = !is_quoted;
    else if (is_quoted) p += d.escape && *p == d.escape;
    else if (*p == d.delimiter) {
      fields++;
      may_open = true;
    } else if (*p != ' ') may_open = false;
  }
  return is_quoted ? 0 : fields;
}

bool csv_is_comment(const csv_reader *c, const source *s, int width) {
  const char *given = c->options.comment;
  if (given) return *given && *s->next == *given;
  if (*s->next != CSV_USUAL_COMMENT || width < 2 || c->hash_is_data) return false;
  int fields = csv_count_fields(s->next, csv_line_end(s->next, s->end), c->dialect);
  // A line with as many fields as a row may be one, and so may one whose quotes go on below.
  if (fields == 0 || fields == width) return false;
  // Below the header, #12 or #fff,white is more likely a row of the wrong length.
  const char after = s->next[1];
  bool starts_value = is_digit(after) || (fields > 1 && after != ' ' && after != '#');
  return !starts_value || !c->text.base.columns;
}
