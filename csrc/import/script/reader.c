#include "reader.h"

#include "../../base/utf8.h"
#include "../../sql/rows_table.h"
#include "../../sql/statement.h"
#include "literal.h"

// The end of "INSERT INTO t(columns) VALUES", or NULL. Sets where VALUES starts.
static const char *read_head(const char *start, size_t *head_size) {
  statement s = statement_classify(start);
  token t = s.rest;
  if (s.verb != VERB_INSERT || token_is_internal(s.table)) return NULL;
  if (token_accept(&t, "(")) {
    while (t.kind == TOKEN_WORD || t.kind == TOKEN_QUOTED || token_is(t, ",")) t = token_after(t);
    if (!token_accept(&t, ")")) return NULL;
  }
  *head_size = (size_t)(t.start - start);
  return token_is(t, "VALUES") && *head_size <= UINT16_MAX ? t.end : NULL;
}

// Reads (a, b), (c, d); and returns its end, or NULL if it is anything else.
static const char *read_rows(const char *p, const char *end, batch *into, value *header) {
  for (size_t rows = 0;; rows++) {
    size_t columns = 0;
    p = literal_skip_space(p);
    if (*p != '(') return NULL;
    do {
      p = literal_read(literal_skip_space(p + 1), end, into);
      if (!p) return NULL;
      if (batch_values(into)[batch_count(into) - 1].type == VALUE_DECIMAL)
        header->flags |= RECORD_HAS_DECIMAL;
      columns++;
      p = literal_skip_space(p);
    } while (*p == ',');
    if (*p != ')' || columns > INT16_MAX) return NULL;
    // Several rows go through the rows table, so they must be alike and fit it.
    if (rows && (columns != header->column || columns > ROWS_TABLE_COLUMNS)) return NULL;
    header->column = (uint16_t)columns;
    p = literal_skip_space(p + 1);
    if (*p != ',') return *p == ';' ? p + 1 : NULL;
    p++;
  }
}

static bool add_text(batch *into, value v, const char *text, size_t size) {
  char *out = batch_reserve(into, size + 1);
  if (!out) return false;
  out = put_bytes(out, text, size);
  *out++ = '\0';
  return batch_add_written(into, v, out);
}

static const char *read_insert(script_reader *r, batch *into, value *header) {
  const char *start = r->source->next;
  const char *end = r->source->end;
  size_t available = (size_t)(end - start);
  size_t head_size = r->head_size;
  bool is_same =
      r->head.size && r->head.size < available && !memcmp(start, r->head.data, r->head.size);
  const char *values = is_same ? start + r->head.size : read_head(start, &head_size);
  if (!values) return NULL;

  size_t first = batch_count(into);
  // The text holds the head, and as much as an error would show.
  size_t shown = utf8_truncate(start, available, STATEMENT_EXCERPT + 1);
  if (!add_text(into, (value){.type = VALUE_TEXT, .column = (uint16_t)head_size}, start,
                shown > head_size ? shown : head_size))
    return NULL;
  const char *after = read_rows(values, end, into, header);
  if (!after) return NULL;
  value *text = batch_values(into) + first;
  // That text must not run into the next statement.
  if ((size_t)(after - start) < text->size) ((char *)text->bytes)[after - start] = 0;

  header->flags |= RECORD_INSERT;
  if (is_same && r->columns == header->column) header->flags |= RECORD_SAME_HEAD;
  r->columns = header->column;
  r->head_size = head_size;
  if (!is_same) {
    r->head.size = 0;
    buffer_append(&r->head, start, (size_t)(values - start));
  }
  return after;
}

// The statement's last token: its semicolon, or where the text ends. A trigger has semicolons of
// its own, and ends only at "; END ;".
static token find_end(token t) {
  bool is_trigger = statement_classify(t.start).verb == VERB_CREATE_TRIGGER;
  bool follows_semicolon = false;
  bool follows_body = false; // Follows "; END".
  for (; t.kind != TOKEN_END && t.kind != TOKEN_UNCLOSED; t = token_after(t)) {
    bool is_semicolon = token_is(t, ";");
    if (is_semicolon && (!is_trigger || follows_body)) break;
    follows_body = follows_semicolon && token_is(t, "END");
    follows_semicolon = is_semicolon;
  }
  return t;
}

static parse_result refuse_nul(source *s, const char *p) {
  fail_at(&s->failure, FAIL_WRONG_FORMAT, source_line_at(s, p),
          "the input holds a NUL byte, so it is not a SQL script");
  return PARSE_END;
}

// Only a line feed ends a -- comment, so in a file whose lines end in CR one hides all the rest.
// `rest` is what follows the last complete statement.
static bool refuse_hidden_lines(source *s, const char *rest) {
  for (token t = token_at(rest); t.kind != TOKEN_END; t = token_after(t)) rest = t.end;
  const char *last_line = strrchr(rest, '\n');
  const char *comment = strstr(last_line ? last_line : rest, "--");
  const char *cr = comment ? strchr(comment, '\r') : NULL;
  if (!cr || !*literal_skip_space(cr)) return false;
  fail_at(&s->failure, FAIL_MALFORMED, source_line_at(s, comment),
          "this comment hides the lines after it, which end in CR alone; save the script "
          "with LF or CRLF");
  return true;
}

static parse_result read_statement(source *s, batch *into, value *header) {
  token first = token_at(s->next);
  token last = first;
  // The shell's commands and its # comments end with their line.
  bool is_line = strchr(".#\\", *first.start);
  if (is_line) last.end += strcspn(last.end, "\n");
  else last = find_end(first);
  bool is_terminated = is_line ? *last.end == '\n' : last.kind == TOKEN_SYMBOL;
  if (!is_terminated) {
    if (last.end < s->end) return refuse_nul(s, last.end);
    if (!s->is_last) return PARSE_INCOMPLETE;
    if (!is_line && refuse_hidden_lines(s, first.start)) return PARSE_END;
  }
  if (last.kind == TOKEN_UNCLOSED) {
    fail_at(&s->failure, FAIL_TRUNCATED, s->line,
            "the script is cut off: a quote that opens on line %lld never closes",
            (long long)source_line_at(s, last.start));
    return PARSE_END;
  }
  // A comment or an empty statement gets no line, and so is dropped.
  if (*first.start != '#' && *first.start != ';') header->integer = s->line;
  add_text(into, (value){.type = VALUE_TEXT}, first.start, (size_t)(last.end - first.start));
  source_advance(s, last.end);
  return PARSE_DONE;
}

parse_result script_parse_statement(void *reader, batch *into, value *header) {
  script_reader *r = reader;
  source *s = r->source;
  const char *start = literal_skip_space(s->next);
  if (!is_letter(*start)) start = token_at(start).start;
  if (start == s->end && s->is_last) refuse_hidden_lines(s, s->next);
  if (start == s->end) return s->is_last ? PARSE_END : PARSE_INCOMPLETE;
  if (!*start) return refuse_nul(s, start);
  if (!source_advance(s, start)) return PARSE_END;

  size_t values = into->values.size;
  size_t bytes = into->bytes.size;
  const char *after = read_insert(r, into, header);
  if (after) {
    header->integer = s->line;
    source_advance(s, after);
    return PARSE_DONE;
  }
  // It is no plain INSERT: take back what was added.
  into->values.size = values;
  into->bytes.size = bytes;
  header->flags = 0;
  r->head.size = 0;
  return read_statement(s, into, header);
}
