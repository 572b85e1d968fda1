#include "csv_fields.h"

#include "../../base/scan.h"

#define VECTOR_BYTES 16 // What lanes_load reads.

// These copy while they scan. The record cannot be longer than the window, for which there is room.
typedef struct cursor {
  const char *p, *end;
  char *out;
  int64_t line;
} cursor;

// Up to the end of a field without quotes. Whole vectors are copied, and the excess is overwritten.
ALWAYS_INLINE void copy_plain(cursor *c, char delimiter) {
  for (;; c->p += VECTOR_BYTES, c->out += VECTOR_BYTES) {
    lanes v = lanes_load(c->p);
    lanes special = lanes_or(lanes_equal(v, delimiter), lanes_either(v, '\n', '\r'));
    size_t left = (size_t)(c->end - c->p);
    memcpy(c->out, c->p, VECTOR_BYTES);
    if (!lanes_any(special) && left > VECTOR_BYTES) continue;
    size_t plain = lanes_first(special) < left ? lanes_first(special) : left;
    c->p += plain;
    c->out += plain;
    return;
  }
}

ALWAYS_INLINE const char *skip_spaces(const char *p, char delimiter) {
  while (*p == ' ' && delimiter != ' ') p++;
  return p;
}

ALWAYS_INLINE bool ends_field(const char *p, const char *end, char delimiter) {
  return *p == delimiter || *p == '\n' || *p == '\r' || p == end;
}

ALWAYS_INLINE bool has_escape(csv_dialect d) { return d.escape && d.escape != d.quote; }

// Before anything else, as in C:\temp or \N, an escape is text.
ALWAYS_INLINE bool is_escapable(char c, csv_dialect d) {
  return c && (c == d.quote || c == d.escape || c == d.delimiter);
}

static void copy_plain_with_escapes(cursor *c, csv_dialect d) {
  while (!ends_field(c->p, c->end, d.delimiter)) {
    if (*c->p == d.escape && is_escapable(c->p[1], d)) c->p++;
    *c->out++ = *c->p++;
  }
}

// Up to a quote, an escape or a line end. False if the window ends first.
ALWAYS_INLINE bool copy_to_special(cursor *c, csv_dialect d) {
  const char escape = d.escape ? d.escape : d.quote;
  for (;; c->p += VECTOR_BYTES, c->out += VECTOR_BYTES) {
    lanes v = lanes_load(c->p);
    lanes special = lanes_or(lanes_either(v, d.quote, escape), lanes_either(v, '\n', '\r'));
    size_t left = (size_t)(c->end - c->p);
    memcpy(c->out, c->p, VECTOR_BYTES);
    if (!lanes_any(special) && left > VECTOR_BYTES) continue;
    size_t plain = lanes_first(special) < left ? lanes_first(special) : left;
    c->p += plain;
    c->out += plain;
    return plain < left;
  }
}

// From after the opening quote to after the closing one. False if the window ends first.
ALWAYS_INLINE bool copy_quoted(cursor *c, csv_dialect d) {
  const int64_t first_line = c->line;
  while (copy_to_special(c, d)) {
    char special = *c->p++;
    if (special == d.quote) {
      if (*c->p == d.quote) {
        // The second of a pair. Where nothing is escaped, as in "48"", it may close the field.
        if (d.escape || !ends_field(c->p + 1, c->end, d.delimiter)) c->p++;
      } else if (d.escape || c->line > first_line) return true;
      else if (ends_field(skip_spaces(c->p, d.delimiter), c->end, d.delimiter)) return true;
    } else if (special == d.escape) {
      if (is_escapable(*c->p, d)) special = *c->p++;
    } else if (special == '\n' || *c->p != '\n') c->line++; // A CRLF counts at its LF.
    *c->out++ = special;
  }
  return false;
}

// "Big" Joe is plainly one field, as it stands. If the quotes hold a delimiter or a line end, one
// of them is more likely missing.
static bool is_stray_quote(const cursor *start, const cursor *after, char delimiter) {
  return after->line == start->line && !memchr(start->p, delimiter, (size_t)(after->p - start->p));
}

// Follows a quoted field through text that is not kept.
typedef struct quote_search {
  csv_dialect dialect;
  enum { IN_QUOTES, AFTER_ESCAPE, AFTER_QUOTE, AFTER_SPACES, CLOSED, BROKEN } state;
} quote_search;

static bool follow_quote(void *context, const char *p, const char *end) {
  quote_search *q = context;
  const csv_dialect d = q->dialect;
  for (; p < end && q->state < CLOSED; p++) {
    if (q->state == AFTER_ESCAPE) q->state = IN_QUOTES;
    else if (q->state == IN_QUOTES && has_escape(d) && *p == d.escape) q->state = AFTER_ESCAPE;
    else if (q->state == IN_QUOTES) q->state = *p == d.quote ? AFTER_QUOTE : IN_QUOTES;
    else if (*p == d.delimiter || *p == '\n' || *p == '\r') q->state = CLOSED;
    else if (*p == ' ') q->state = AFTER_SPACES;
    else q->state = *p == d.quote && q->state == AFTER_QUOTE ? IN_QUOTES : BROKEN;
  }
  return q->state < CLOSED;
}

// For a quote that is open at the end of the window. Once the window may grow no more, this tells a
// broken record from one that is too long, whose lines must not be taken for rows.
static bool may_close_later(const csv_syntax *syntax, source *s) {
  if (s->is_last) return false;
  if (!syntax->skips || (size_t)(s->end - s->next) <= s->limit) return true;
  quote_search q = {syntax->dialect, IN_QUOTES};
  return !source_look_ahead(s, follow_quote, &q) || (q.state != IN_QUOTES && q.state != BROKEN);
}

// Whether the line end at `p` may be missing from the window, or only its LF.
ALWAYS_INLINE bool line_may_go_on(const source *s, const char *p) {
  return !s->is_last && (p == s->end || (*p == '\r' && p + 1 == s->end));
}

// Gives up on the record whose field at `start` has a bad quote. It ends with that field's line.
static parse_result reject_quote(const csv_syntax *syntax, source *s, cursor start, bool is_closed,
                                 batch *into, size_t first, value *header) {
  const char *problem = is_closed
                            ? "a quote opens here and never closes at the end of a field; "
                              "inside a field, a quote is written twice, unless the option escape "
                              "or quote says otherwise, and onError: 'skip' passes over such rows"
                            : "a quote opens here and never closes; if quotes are plain text here, "
                              "set the option quote to ''";
  if (!syntax->skips) {
    fail_at(&s->failure, FAIL_MALFORMED, start.line, "%s", problem);
    return PARSE_END;
  }
  const char *p = csv_line_end(start.p, s->end);
  if (line_may_go_on(s, p)) return PARSE_INCOMPLETE;
  if (p < s->end) p = csv_after_line_end(p);
  header->integer = start.line;
  reader_reject(into, first, header, FAIL_MALFORMED, "%s", problem);
  return source_advance_to_line(s, p, start.line + 1) ? PARSE_DONE : PARSE_END;
}

ALWAYS_INLINE parse_result read_fields(csv_syntax *syntax, csv_dialect d, source *s, batch *into,
                                       value *header) {
  if (s->next == s->end) return s->is_last ? PARSE_END : PARSE_INCOMPLETE;
  const char delimiter = d.delimiter;
  cursor c = {s->next, s->end, batch_reserve(into, (size_t)(s->end - s->next)), s->line};
  bool has_stray_quote = false;
  if (!c.out) return PARSE_END;
  for (int column = 0;; column++, c.p++) {
    if (d.trims) c.p = skip_spaces(c.p, 0);
    const cursor start = c;
    value field = {
        .type = VALUE_TEXT, .flags = FIELD_UNTYPED, .column = (uint16_t)column, .bytes = c.out};
    const char *first = skip_spaces(c.p, delimiter);
    if (d.quote && *first == d.quote) {
      c.p = first + 1;
      bool is_closed = copy_quoted(&c, d);
      if (!is_closed && may_close_later(syntax, s)) return PARSE_INCOMPLETE;
      c.p = skip_spaces(c.p, delimiter);
      if (is_closed && ends_field(c.p, c.end, delimiter)) field.flags |= CSV_QUOTED;
      else if (first > start.p || (is_closed && is_stray_quote(&start, &c, delimiter))) {
        has_stray_quote = true;
        c = start; // To read it again as a field without quotes.
      } else {
        size_t first_value = batch_count(into) - (size_t)column;
        return reject_quote(syntax, s, start, is_closed, into, first_value, header);
      }
    }
    if (!(field.flags & CSV_QUOTED)) {
      if (has_escape(d)) copy_plain_with_escapes(&c, d);
      else copy_plain(&c, delimiter);
      while (d.trims && c.out > field.bytes && c.out[-1] == ' ') c.out--;
    }
    field.size = (uint32_t)(c.out - field.bytes);
    if (column == READER_MAX_COLUMNS) {
      fail_at(&s->failure, FAIL_LIMIT, s->line, "the row has more than %d fields",
              READER_MAX_COLUMNS);
      return PARSE_END;
    }
    if (!batch_add(into, field)) return PARSE_END;
    if (d.trims && delimiter == ' ' && ends_field(skip_spaces(c.p, 0), c.end, '\n'))
      c.p = skip_spaces(c.p, 0);
    if (*c.p != delimiter) break;
  }
  if (line_may_go_on(s, c.p)) return PARSE_INCOMPLETE;
  if (c.p < c.end) c.p = csv_after_line_end(c.p);
  buffer_commit(&into->bytes, c.out);
  header->integer = s->line;
  if (has_stray_quote) tally_add(&syntax->stray_quotes, s->line);
  return source_advance_to_line(s, c.p, c.line + 1) ? PARSE_DONE : PARSE_END;
}

parse_result csv_read_fields(csv_syntax *syntax, source *s, batch *into, value *header) {
  const csv_dialect d = syntax->dialect;
  if (d.quote != '"' || d.escape != '"' || d.trims) return read_fields(syntax, d, s, into, header);
  // With constants, the compiler makes a copy of the loop that pays for no other dialect.
  return read_fields(syntax, (csv_dialect){d.delimiter, '"', '"', false}, s, into, header);
}

void csv_skip_lines(source *s, int64_t count) {
  while (count > 0 && !s->failure.code) {
    const char *p = csv_line_end(s->next, s->end);
    bool may_be_cut = s->end - p < (ptrdiff_t)strlen("\r\n");
    // Even a failure moves the window, which leaves `p` stale.
    if (may_be_cut && (source_more(s) || s->failure.code)) continue;
    if (p == s->end) {
      source_advance(s, p);
      return;
    }
    source_advance(s, csv_after_line_end(p));
    count--;
  }
}
