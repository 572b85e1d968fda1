// CSV as people save it: what comes before the rows, and what a row's fields mean.
#include <stdio.h>

#include "../../base/formula.h"
#include "../numeral.h"
#include "csv_sniff.h"

typedef struct csv_reader {
  reader base;
  csv_syntax syntax;
  const char *null_text;
  size_t null_size;
  bool unescapes, keeps_empty_rows, rows_end_in_delimiter;

  bool guessed_delimiter, has_numeric_header;
  tally titles, empty_rows, short_rows, formulas, trailing_delimiters;
} csv_reader;

static parse_result parse_fields(void *context, batch *into, value *header) {
  csv_reader *c = context;
  return csv_read_fields(&c->syntax, &c->base.source, into, header);
}

// By lines and not records, because a title may hold any quotes.
static void skip_lines(source *s, int64_t count) {
  while (count > 0 && !s->failure.code) {
    const char *p = s->next;
    while (p < s->end && *p != '\n' && *p != '\r') p++;
    // Even a failure moves the window.
    if (s->end - p < 2 && (source_more(s) || s->failure.code)) continue;
    if (p == s->end) count = 0;
    else p += p[0] == '\r' && p[1] == '\n' ? 2 : 1;
    source_advance(s, p);
    count--;
  }
}

// Excel's first line, which it puts in quotes when it saves the file again.
static char read_sep_line(source *s) {
  const char *p = s->next + (*s->next == '"');
  if (s->end - p < 6 || (strncmp(p, "sep=", 4) && strncmp(p, "SEP=", 4))) return 0;
  char delimiter = p[4], after = p[5 + (p > s->next)];
  if (delimiter <= 0 || strchr("\"\r\n", delimiter) || (after != '\r' && after != '\n')) return 0;
  skip_lines(s, 1);
  return delimiter;
}

static void refuse_other_formats(source *s) {
  const char *p = s->next, *inside = p + (p < s->end);
  while (is_space(*inside)) inside++;
  const char *format = (*p == '[' && *inside == '{') || (*p == '{' && *inside == '"') ? "JSON"
                       : !strncmp(p, "<?xml", 5)                                      ? "XML"
                                                                                      : NULL;
  if (format) fail_at(&s->failure, FAIL_WRONG_FORMAT, s->line, "the input is %s, not CSV", format);
}

ALWAYS_INLINE void unescape(csv_reader *c, value *field, int64_t line) {
  if (!c->unescapes || *field->bytes != '\'' || !field->size ||
      !formula_needs_escape(field->bytes + 1, field->bytes + field->size))
    return;
  field->bytes++;
  field->size--;
  field->flags &= (uint8_t)~FIELD_UNTYPED;
  tally_add(&c->formulas, line);
}

static bool is_blank(const value *fields, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (fields[i].flags & FIELD_QUOTED) return false;
    for (uint32_t at = 0; at < fields[i].size; at++)
      if (fields[i].bytes[at] != ' ') return false;
  }
  return true;
}

static void name_columns(csv_reader *c, value *record) {
  reader *r = &c->base;
  r->header_line = record->integer;
  r->quotes_all_text = c->has_numeric_header = !r->is_positional;
  for (value *field = record + 1; field < record_next(record); field++) {
    r->quotes_all_text &= (field->flags & FIELD_QUOTED) != 0;
    c->has_numeric_header &= numeral_is_number(field);
    char made_up[24];
    if (r->is_positional) {
      reader_add_column(r, made_up,
                        (size_t)snprintf(made_up, sizeof made_up, "column_%d", field->column + 1));
      continue;
    }
    unescape(c, field, record->integer);
    const char *name = field->bytes, *end = name + field->size;
    while (!(field->flags & FIELD_QUOTED) && name < end && is_space(*name)) name++;
    while (!(field->flags & FIELD_QUOTED) && name < end && is_space(end[-1])) end--;
    reader_add_column(r, name, (size_t)(end - name));
  }
}

static void read_header(csv_reader *c, int titles) {
  reader *r = &c->base;
  source *s = &r->source;
  feed records = {.source = s, .parse = parse_fields, .reader = c};
  batch b = {0};
  for (; feed_read_record(&records, &b); batch_clear(&b)) {
    value *record = batch_values(&b);
    bool is_title = titles-- > 0;
    if (record->flags || is_blank(record + 1, record->size)) continue;
    if (is_title) tally_add(&c->titles, record->integer);
    else name_columns(c, record);
    if (!is_title) break;
  }
  batch_free(&b);
}

// Skips what comes before the table, and returns the delimiter that the file names, or 0.
static char skip_preamble(reader *r) {
  char named = read_sep_line(&r->source);
  skip_lines(&r->source, options_integer(r->options, "skipRows", 0));
  return named;
}

static bool begin(reader *r) {
  csv_reader *c = (csv_reader *)r;
  const options *o = r->options;
  source *s = &r->source;
  memset((char *)c + sizeof *r, 0, sizeof *c - sizeof *r);
  c->null_text = options_text(o, "nullText", "");
  c->null_size = strlen(c->null_text);
  c->unescapes = options_integer(o, "escapeFormulas", true);
  r->columns = 0;
  r->has_fixed_columns = r->has_hex_blobs = true;
  r->is_positional = !options_integer(o, "header", true);

  char named = skip_preamble(r), delimiter = *options_text(o, "delimiter", "");
  if (!delimiter) delimiter = named;
  if (!delimiter) {
    refuse_other_formats(s);
    delimiter = csv_guess_delimiter(r);
    c->guessed_delimiter = delimiter != ',';
  }
  c->syntax.delimiter = delimiter;
  r->may_use_decimal_comma = delimiter != ',';
  bool finds_titles = !r->is_positional && options_integer(o, "skipRows", -1) < 0;
  // A header cannot be skipped: the row below it would take its place.
  c->syntax.skips = r->is_positional && reader_skips(r);
  read_header(c, finds_titles && !s->failure.code ? csv_count_titles(r, delimiter) : 0);
  c->syntax.skips = reader_skips(r);
  // Without a header, that record was read only to count the columns.
  if (r->is_positional && !s->failure.code && source_rewind(s)) skip_preamble(r);
  c->rows_end_in_delimiter =
      !s->failure.code && csv_rows_end_in_delimiter(r, delimiter, r->columns);
  // Where all text is quoted, as in our own exports, empty fields are meant as NULLs.
  c->keeps_empty_rows = options_is(o, "emptyRows", "keep") ||
                        (r->quotes_all_text && !options_is(o, "emptyRows", "skip"));
  return !s->failure.code;
}

static parse_result parse(void *context, batch *into, value *header) {
  csv_reader *c = context;
  size_t first = batch_count(into), columns = (size_t)c->base.columns;
  parse_result result = csv_read_fields(&c->syntax, &c->base.source, into, header);
  if (result != PARSE_DONE || header->flags) return result;
  value *fields = batch_values(into) + first;
  size_t count = batch_count(into) - first;
  int64_t line = header->integer;

  if (is_blank(fields, count) && (!c->keeps_empty_rows || count != columns)) {
    if (count == columns) tally_add(&c->empty_rows, line);
    header->integer = 0;
    return PARSE_DONE;
  }
  if (count == columns + 1 && c->rows_end_in_delimiter && csv_is_empty(&fields[columns])) {
    tally_add(&c->trailing_delimiters, line);
    into->values.size -= sizeof(value);
    count--;
  }
  if (count > columns) {
    reader_reject(
        into, first, header, FAIL_MALFORMED,
        "the row has %d fields, but the %s has %d; a field that holds the delimiter needs quotes",
        (int)count, c->base.is_positional ? "first row" : "header", (int)columns);
    return PARSE_DONE;
  }
  for (value *field = fields; field < fields + count; field++) {
    bool is_null = !field->size || (field->size == c->null_size &&
                                    !memcmp(field->bytes, c->null_text, c->null_size));
    if (is_null && !(field->flags & FIELD_QUOTED))
      *field = (value){.type = VALUE_NULL, .column = field->column};
    else unescape(c, field, line);
  }
  if (count < columns) tally_add(&c->short_rows, line);
  while (count < columns) batch_add(into, (value){.type = VALUE_NULL, .column = (uint16_t)count++});
  return PARSE_DONE;
}

static void report(reader *r) {
  const csv_reader *c = (csv_reader *)r;
  task *t = r->task;
  char delimiter = c->syntax.delimiter;
  if (c->guessed_delimiter)
    task_warn(t, "DELIMITER_GUESSED", 0,
              "the delimiter was taken to be %s; the option delimiter overrides this",
              delimiter == '\t'  ? "a tab"
              : delimiter == ';' ? "';'"
                                 : "'|'");
  if (c->has_numeric_header)
    task_warn(t, "HEADER_DOUBTFUL", r->header_line,
              "the header holds only numbers; if it is data, header: false keeps it");
  tally_warn(
      &c->titles, t, "TITLE_SKIPPED",
      "rows above the header were skipped as a title (%lld); the option skipRows overrides this");
  tally_warn(&c->empty_rows, t, "EMPTY_ROWS_SKIPPED",
             "empty rows were skipped (%lld); the option emptyRows overrides this");
  tally_warn(&c->short_rows, t, "ROWS_PADDED",
             "rows with too few fields were padded with NULL (%lld)");
  tally_warn(&c->trailing_delimiters, t, "TRAILING_DELIMITERS",
             "a delimiter at the end of a row was ignored (%lld)");
  tally_warn(&c->syntax.stray_quotes, t, "STRAY_QUOTES",
             "quotes that do not enclose a whole field were kept as text (%lld)");
  tally_warn(&c->formulas, t, "FORMULAS_UNESCAPED",
             "the ' before a formula was taken off (%lld); escapeFormulas: false keeps it");
}

const reader_format csv_format = {"csv", sizeof(csv_reader), begin, parse, report};
