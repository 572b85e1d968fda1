// CSV as people save it: what comes before the rows, and what a row's fields mean.
#include "csv_reader.h"

#include <stdio.h>

#include "../../base/formula.h"
#include "../numeral.h"
#include "csv_sniff.h"

#define SEP_LINE_START "sep="
#define XML_START "<?xml"

typedef enum empty_rows { EMPTY_ROWS_GUESSED, EMPTY_ROWS_SKIPPED, EMPTY_ROWS_KEPT } empty_rows;

typedef struct csv_options {
  char delimiter; // 0 to guess it.
  bool has_header;
  int64_t skip_rows; // Negative to look for a title.
  const char *null_text;
  bool unescapes;
  enum empty_rows empty_rows;
} csv_options;

// In the order of the enum.
static const char *const empty_row_choices[] = {"", "skip", "keep", NULL};

static const option_field option_fields[] = {
    OPTION(csv_options, delimiter, "delimiter"),
    OPTION(csv_options, has_header, "header"),
    OPTION(csv_options, skip_rows, "skipRows"),
    OPTION(csv_options, null_text, "nullText"),
    OPTION(csv_options, unescapes, "escapeFormulas"),
    OPTION_CHOICE(csv_options, empty_rows, "emptyRows", empty_row_choices),
    OPTIONS_END,
};

// What one pass has guessed or changed, for the warnings.
typedef struct csv_findings {
  bool guessed_delimiter, has_numeric_header;
  tally titles, empty_rows, short_rows, formulas, trailing_delimiters;
} csv_findings;

typedef struct csv_reader {
  text_reader text;
  csv_options options;
  size_t null_size;

  // Set anew for each pass.
  csv_syntax syntax;
  bool keeps_empty_rows, rows_end_in_delimiter;
  csv_findings found;
} csv_reader;

static bool open_csv(reader *r, const options *given) {
  csv_reader *c = (csv_reader *)r;
  c->options = (csv_options){.skip_rows = -1, .null_text = ""};
  if (!options_read(r->task, given, option_fields, &c->options)) return false;
  c->null_size = strlen(c->options.null_text);
  return text_reader_open(r, given);
}

static parse_result parse_fields(void *context, batch *into, value *header) {
  csv_reader *c = context;
  return csv_read_fields(&c->syntax, &c->text.source, into, header);
}

// By lines and not records, because a title may hold any quotes.
static void skip_lines(source *s, int64_t count) {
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
  skip_lines(s, 1);
  return delimiter;
}

// The name of the format that the text plainly has, if that is not CSV.
static const char *other_format(const source *s) {
  if (s->next == s->end) return NULL;
  char first = *s->next;
  const char *second = s->next + 1;
  while (is_space(*second)) second++;
  if ((first == '[' && *second == '{') || (first == '{' && *second == '"')) return "JSON";
  return strncmp(s->next, XML_START, strlen(XML_START)) ? NULL : "XML";
}

// Takes off the ' that an export puts before a formula.
ALWAYS_INLINE void unescape(csv_reader *c, value *field, int64_t line) {
  if (!c->options.unescapes || *field->bytes != '\'' || !field->size) return;
  if (!formula_needs_escape(field->bytes + 1, field->bytes + field->size)) return;
  field->bytes++;
  field->size--;
  field->flags &= (uint8_t)~FIELD_UNTYPED;
  tally_add(&c->found.formulas, line);
}

static bool is_blank(const value *fields, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (fields[i].flags & CSV_QUOTED) return false;
    for (uint32_t at = 0; at < fields[i].size; at++)
      if (fields[i].bytes[at] != ' ') return false;
  }
  return true;
}

static void make_up_names(csv_reader *c, uint32_t count) {
  for (uint32_t number = 1; number <= count; number++) {
    char name[sizeof "column_4294967295"];
    int size = snprintf(name, sizeof name, "column_%u", (unsigned)number);
    reader_add_column(&c->text.base, name, (size_t)size, c->text.source.line);
  }
}

static void take_names(csv_reader *c, value *record) {
  reader *r = &c->text.base;
  r->marks_all_text = true;
  c->found.has_numeric_header = true;
  for (value *field = record + 1; field < record_next(record); field++) {
    bool is_quoted = field->flags & CSV_QUOTED;
    if (!is_quoted) r->marks_all_text = false;
    if (!numeral_is_number(field)) c->found.has_numeric_header = false;
    unescape(c, field, record->integer);
    const char *name = field->bytes, *end = name + field->size;
    while (!is_quoted && name < end && is_space(*name)) name++;
    while (!is_quoted && name < end && is_space(end[-1])) end--;
    reader_add_column(r, name, (size_t)(end - name), c->text.source.line);
  }
}

// Takes the columns from the first record that is not blank, after `titles` records.
static void read_header(csv_reader *c, int titles) {
  batch b = {0};
  for (int count = 0; text_read_record(&c->text.source, parse_fields, c, &b); count++) {
    value *record = batch_values(&b);
    bool has_content = !record->flags && !is_blank(record + 1, record->size);
    if (has_content && count >= titles) {
      c->text.base.header_line = record->integer;
      if (c->options.has_header) take_names(c, record);
      else make_up_names(c, record->size);
      break;
    }
    if (has_content) tally_add(&c->found.titles, record->integer);
    batch_clear(&b);
  }
  batch_free(&b);
}

// Skips what comes before the table, and returns the delimiter that the file names, or 0.
static char skip_preamble(csv_reader *c) {
  char named = read_sep_line(&c->text.source);
  skip_lines(&c->text.source, c->options.skip_rows);
  return named;
}

static char choose_delimiter(csv_reader *c, char named_in_file) {
  if (c->options.delimiter) return c->options.delimiter;
  if (named_in_file) return named_in_file;
  source *s = &c->text.source;
  const char *format = other_format(s);
  if (format) fail_at(&s->failure, FAIL_WRONG_FORMAT, s->line, "the input is %s, not CSV", format);
  char guess = csv_guess_delimiter(&c->text);
  c->found.guessed_delimiter = guess != ',';
  return guess;
}

// Leaves the source at the first row.
static void find_columns(csv_reader *c) {
  const csv_options *o = &c->options;
  source *s = &c->text.source;
  bool skips = c->text.base.skips;
  int titles = 0;
  if (o->has_header && o->skip_rows < 0 && !s->failure.code)
    titles = csv_count_titles(&c->text, c->syntax.delimiter);
  // A header cannot be skipped: the row below it would take its place.
  c->syntax.skips = skips && !o->has_header;
  read_header(c, titles);
  c->syntax.skips = skips;
  // Without a header, that record was read only to count the columns.
  if (!o->has_header && !s->failure.code && source_rewind(s)) skip_preamble(c);
}

static bool begin(reader *r) {
  csv_reader *c = (csv_reader *)r;
  c->found = (csv_findings){0};
  r->columns = 0;
  r->has_fixed_columns = true;
  r->is_positional = !c->options.has_header;
  r->blobs = BLOBS_IN_HEX;

  char delimiter = choose_delimiter(c, skip_preamble(c));
  c->syntax = (csv_syntax){.delimiter = delimiter};
  r->may_use_decimal_comma = delimiter != ',';
  find_columns(c);
  if (r->failure->code) return false;
  c->rows_end_in_delimiter = csv_rows_end_in_delimiter(&c->text, delimiter, r->columns);
  // Where all text is quoted, as in our own exports, empty fields are meant as NULLs.
  if (c->options.empty_rows == EMPTY_ROWS_GUESSED) c->keeps_empty_rows = r->marks_all_text;
  else c->keeps_empty_rows = c->options.empty_rows == EMPTY_ROWS_KEPT;
  return !r->failure->code;
}

ALWAYS_INLINE bool means_null(const csv_reader *c, const value *field) {
  if (field->flags & CSV_QUOTED) return false;
  if (!field->size) return true;
  return field->size == c->null_size && !memcmp(field->bytes, c->options.null_text, c->null_size);
}

static parse_result parse_row(void *context, batch *into, value *header) {
  csv_reader *c = context;
  size_t first = batch_count(into), columns = (size_t)c->text.base.columns;
  parse_result result = csv_read_fields(&c->syntax, &c->text.source, into, header);
  if (result != PARSE_DONE || header->flags) return result;
  value *fields = batch_values(into) + first;
  size_t count = batch_count(into) - first;
  int64_t line = header->integer;

  if (is_blank(fields, count) && (!c->keeps_empty_rows || count != columns)) {
    if (count == columns) tally_add(&c->found.empty_rows, line);
    header->integer = 0;
    return PARSE_DONE;
  }
  if (count == columns + 1 && c->rows_end_in_delimiter && csv_is_empty(&fields[columns])) {
    tally_add(&c->found.trailing_delimiters, line);
    into->values.size -= sizeof(value);
    count--;
  }
  if (count > columns) {
    reader_reject(
        into, first, header, FAIL_MALFORMED,
        "the row has %d fields, but the %s has %d; a field that holds the delimiter needs quotes",
        (int)count, c->options.has_header ? "header" : "first row", (int)columns);
    return PARSE_DONE;
  }
  for (value *field = fields; field < fields + count; field++) {
    if (means_null(c, field)) *field = (value){.type = VALUE_NULL, .column = field->column};
    else unescape(c, field, line);
  }
  if (count < columns) tally_add(&c->found.short_rows, line);
  for (size_t column = count; column < columns; column++)
    batch_add(into, (value){.type = VALUE_NULL, .column = (uint16_t)column});
  return PARSE_DONE;
}

static bool read_record(void *context, batch *into) {
  csv_reader *c = context;
  return text_read_record(&c->text.source, parse_row, c, into);
}

static void report(reader *r) {
  const csv_reader *c = (csv_reader *)r;
  task *t = r->task;
  char delimiter = c->syntax.delimiter;
  const char quoted[] = {'\'', delimiter, '\'', 0};
  source_warn(&c->text.source, t);
  if (c->found.guessed_delimiter)
    task_warn(t, "DELIMITER_GUESSED", 0,
              "the delimiter was taken to be %s; the option delimiter overrides this",
              delimiter == '\t' ? "a tab" : quoted);
  if (c->found.has_numeric_header)
    task_warn(t, "HEADER_DOUBTFUL", r->header_line,
              "the header holds only numbers; if it is data, header: false keeps it");
  tally_warn(
      &c->found.titles, t, "TITLE_SKIPPED",
      "rows above the header were skipped as a title (%lld); the option skipRows overrides this");
  tally_warn(&c->found.empty_rows, t, "EMPTY_ROWS_SKIPPED",
             "empty rows were skipped (%lld); the option emptyRows overrides this");
  tally_warn(&c->found.short_rows, t, "ROWS_PADDED",
             "rows with too few fields were padded with NULL (%lld)");
  tally_warn(&c->found.trailing_delimiters, t, "TRAILING_DELIMITERS",
             "a delimiter at the end of a row was ignored (%lld)");
  tally_warn(&c->syntax.stray_quotes, t, "STRAY_QUOTES",
             "quotes that do not enclose a whole field were kept as text (%lld)");
  tally_warn(&c->found.formulas, t, "FORMULAS_UNESCAPED",
             "the ' before a formula was taken off (%lld); escapeFormulas: false keeps it");
}

const reader_format csv_format = {
    .size = sizeof(csv_reader),
    .open = open_csv,
    .begin = begin,
    .read = read_record,
    .rewind = text_reader_rewind,
    .report = report,
    .close = text_reader_close,
};
