// What a record below the header means: a row, nothing, or damage.
#include "../../base/formula.h"
#include "csv_state.h"

#define FOOTER_BYTES 2048 // A total is looked for only this close to the end.

ALWAYS_INLINE void unescape(csv_reader *c, value *field, int64_t line) {
  if (!c->options.unescapes || *field->bytes != '\'' || !field->size) return;
  if (!formula_needs_escape(field->bytes + 1, field->bytes + field->size)) return;
  field->bytes++;
  field->size--;
  field->flags &= (uint8_t)~FIELD_UNTYPED;
  tally_add(&c->found.formulas, line);
}

void csv_unescape_name(csv_reader *c, value *field, int64_t line) { unescape(c, field, line); }

// ="007" is how a file tells Excel to keep text as it is.
static void unwrap(csv_reader *c, value *field, int64_t line) {
  const uint32_t opening = sizeof "=\"" - 1;
  if (!c->options.unescapes || !c->dialect.quote || field->size <= opening) return;
  bool may_be_export = c->text.base.marks_all_text || !c->has_header;
  if (field->bytes[1] != '"' || (may_be_export && (field->flags & CSV_QUOTED))) return;
  const char *closing = memchr(field->bytes + opening, '"', field->size - opening);
  if (closing != field->bytes + field->size - 1) return;
  field->bytes += opening;
  field->size -= opening + 1;
  field->flags &= (uint8_t)~FIELD_UNTYPED;
  tally_add(&c->found.wrapped_texts, line);
}

ALWAYS_INLINE bool means_null(const csv_reader *c, const value *field) {
  if (field->flags & CSV_QUOTED) return false;
  if (!field->size) return true;
  for (size_t i = 0; i < c->options.null_texts.count; i++) {
    const value *text = &c->options.null_texts.items[i];
    if (field->size == text->size && !memcmp(field->bytes, text->bytes, text->size)) return true;
  }
  return false;
}

// Whether the lines of a record after its first would be whole rows by themselves, as they are when
// one stray quote has met another. In a record of the right width, the first line must be one too.
static bool spans_rows(const csv_reader *c, const char *p, const char *end, bool fits) {
  const int columns = c->text.base.columns;
  const csv_dialect unquoted = {.delimiter = c->dialect.delimiter};
  if (columns < 2) return false;
  for (bool is_first = true; p < end; is_first = false) {
    const char *line_end = csv_line_end(p, end);
    bool is_row = csv_count_fields(p, line_end, c->dialect) == columns ||
                  csv_count_fields(p, line_end, unquoted) == columns;
    if (!is_row && line_end > p && (fits || !is_first)) return false;
    p = line_end < end ? csv_after_line_end(line_end) : end;
  }
  return true;
}

// Whether a short row lacks more than its last fields: they have shifted, or were never split.
static bool is_garbled(const csv_reader *c, const value *fields, size_t count) {
  for (size_t i = 0; i < count && i < LAYOUT_COLUMNS; i++) {
    cell_kind kind = layout_kind_of(&fields[i]);
    if (c->is_number_column[i] && (kind == CELL_TEXT || kind == CELL_DATE)) return true;
  }
  return count == 1 && c->text.base.columns > 2;
}

static void watch_for_footer(csv_reader *c, const value *fields, size_t count, int64_t line) {
  bool is_note = count == 1 && c->text.base.columns > 2 && layout_kind_of(fields) == CELL_TEXT;
  if (!layout_is_total(fields, (int)count) && !is_note) c->found.total_line = 0;
  else if (!c->found.total_line) c->found.total_line = line;
}

static parse_result skip_comment(csv_reader *c, bool *is_comment) {
  source *s = &c->text.source;
  const char *end = csv_line_end(s->next, s->end);
  if (!s->is_last && s->end - end < (ptrdiff_t)strlen("\r\n")) return PARSE_INCOMPLETE;
  *is_comment = csv_is_comment(c, s, c->text.base.columns);
  if (!*is_comment) return PARSE_DONE;
  tally_add(&c->found.comments, s->line);
  return source_advance(s, end < s->end ? csv_after_line_end(end) : end) ? PARSE_DONE : PARSE_END;
}

// Returns whether the record was rejected, which costs only its first line.
static bool check_span(csv_reader *c, const char *start, batch *into, size_t first, value *header) {
  source *s = &c->text.source;
  bool fits = batch_count(into) - first == (size_t)c->text.base.columns;
  // Where all text is quoted, as in our own exports, quotes are deliberate.
  if (fits && c->text.base.marks_all_text) return false;
  if (!spans_rows(c, start, s->next, fits)) return false;
  if (!c->text.base.skips) {
    tally_add(&c->found.spanning_quotes, header->integer);
    return false;
  }
  s->next = csv_after_line_end(csv_line_end(start, s->end));
  s->line = header->integer + 1;
  reader_reject(into, first, header, FAIL_MALFORMED,
                "a quote opens here and runs over the rows below");
  return true;
}

// The likely cause of a row that is too long, and the options that mend it.
static const char *explain_long_row(const csv_reader *c, size_t count) {
  int alike = 0;
  for (int i = 0; i < c->sample.count; i++) alike += c->sample.rows[i].fields == (int)count;
  if (c->has_header && alike * 2 > layout_count_filled(&c->sample, 0, c->sample.count))
    return "; most rows have as many, so the header may lack a name or be a title. The option "
           "skipRows passes over it, and header: false then reads by position";
  return "; a field that holds the delimiter needs quotes. The option skipRows passes over a "
         "title or another table, and onError: 'skip' over such rows";
}

static parse_result parse_row(void *context, batch *into, value *header) {
  csv_reader *c = context;
  source *s = &c->text.source;
  if (s->line >= c->footer_line) return PARSE_END;
  const char comment = c->options.comment ? *c->options.comment : CSV_USUAL_COMMENT;
  if (comment && *s->next == comment) {
    bool is_comment = false;
    parse_result skipped = skip_comment(c, &is_comment);
    if (is_comment || skipped != PARSE_DONE) return skipped;
  }
  const char *start = s->next;
  size_t first = batch_count(into), columns = (size_t)c->text.base.columns;
  parse_result result = csv_read_fields(&c->syntax, s, into, header);
  if (result != PARSE_DONE || header->flags) return result;
  value *fields = batch_values(into) + first;
  size_t count = batch_count(into) - first;
  int64_t line = header->integer;
  if (s->line > line + 1 && check_span(c, start, into, first, header)) return PARSE_DONE;

  if (csv_is_blank(fields, count) && (!c->keeps_empty_rows || count != columns)) {
    if (count == columns) tally_add(&c->found.empty_rows, line);
    header->integer = 0;
    return PARSE_DONE;
  }
  if (count > columns && c->rows_end_in_delimiter &&
      csv_is_blank(fields + columns, count - columns)) {
    tally_add(&c->found.trailing_delimiters, line);
    into->values.size -= (count - columns) * sizeof(value);
    count = columns;
  }
  if (count > columns || (count < columns && c->text.base.skips && is_garbled(c, fields, count))) {
    reader_reject(into, first, header, FAIL_MALFORMED, "the row has %d fields, but the %s has %d%s",
                  (int)count, c->has_header ? "header" : "first row", (int)columns,
                  count < columns ? "" : explain_long_row(c, count));
    return PARSE_DONE;
  }
  if (s->end - s->next < FOOTER_BYTES || c->found.total_line)
    watch_for_footer(c, fields, count, line);
  for (value *field = fields; field < fields + count; field++) {
    if (means_null(c, field)) *field = (value){.type = VALUE_NULL, .column = field->column};
    else if (*field->bytes == '=') unwrap(c, field, line);
    else unescape(c, field, line);
  }
  if (count < columns) tally_add(&c->found.short_rows, line);
  for (size_t column = count; column < columns; column++)
    batch_add(into, (value){.type = VALUE_NULL, .column = (uint16_t)column});
  return PARSE_DONE;
}

bool csv_read_row(void *context, batch *into) {
  csv_reader *c = context;
  return text_read_record(&c->text.source, parse_row, c, into);
}
