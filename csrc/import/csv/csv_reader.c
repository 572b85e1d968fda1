// Runs the steps that csv_state.h lists, and warns of what they guessed.
#include "csv_reader.h"

#include "csv_state.h"

// In the order of the enum.
static const char *const empty_row_choices[] = {"", "skip", "keep", NULL};

static const option_field option_fields[] = {
    OPTION(csv_options, delimiter, "delimiter"),
    OPTION(csv_options, quote, "quote"),
    OPTION(csv_options, escape, "escape"),
    OPTION(csv_options, comment, "comment"),
    OPTION(csv_options, trim, "trim"),
    OPTION(csv_options, header, "header"),
    OPTION(csv_options, skip_rows, "skipRows"),
    OPTION(csv_options, skip_footer, "skipFooter"),
    OPTION(csv_options, null_texts, "nullText"),
    OPTION(csv_options, unescapes, "escapeFormulas"),
    OPTION_CHOICE(csv_options, empty_rows, "emptyRows", empty_row_choices),
    OPTIONS_END,
};

static bool open_csv(reader *r, const options *given) {
  csv_reader *c = (csv_reader *)r;
  c->options = (csv_options){.header = CSV_GUESSED,
                             .trim = CSV_GUESSED,
                             .skip_rows = CSV_GUESSED,
                             .skip_footer = CSV_GUESSED};
  return options_read(r->task, given, option_fields, &c->options) && text_reader_open(r, given);
}

static void settle_dialect(csv_reader *c, char named_in_file) {
  char given = c->options.delimiter ? c->options.delimiter : named_in_file;
  if (!given || *c->text.source.next == '<') csv_refuse_other_format(&c->text.source);
  if (c->text.source.failure.code) return;
  csv_dialect d = given ? csv_given_dialect(&c->options, given) : csv_guess_delimiter(c);
  c->guessed_delimiter = !given && d.delimiter != ',';
  c->dialect = csv_guess_quoting(c, d);
  c->footer_line = c->options.skip_footer > 0 ? csv_find_footer(c) : INT64_MAX;
}

// Whether the header is one bare field that another delimiter would split.
static bool lacks_given_delimiter(const csv_reader *c) {
  const reader *r = &c->text.base;
  if (!c->options.delimiter || r->columns != 1 || r->marks_all_text) return false;
  const source *s = &c->text.source;
  if (c->has_header) return strpbrk(r->names[0], CSV_USUAL_DELIMITERS);
  return *s->next != '"' &&
         s->next + strcspn(s->next, CSV_USUAL_DELIMITERS) < csv_line_end(s->next, s->end);
}

static bool begin(reader *r) {
  csv_reader *c = (csv_reader *)r;
  c->found = (csv_findings){0};
  r->columns = 0;
  r->has_fixed_columns = true;
  r->blobs = BLOBS_IN_HEX;

  char named_in_file = csv_skip_preamble(c);
  if (!c->dialect.delimiter && !r->failure->code) settle_dialect(c, named_in_file);
  if (r->failure->code) return false;
  c->syntax = (csv_syntax){.dialect = c->dialect, .skips = r->skips};
  r->may_use_decimal_comma = c->dialect.delimiter != ',';
  csv_find_columns(c);
  if (r->failure->code) return false;
  c->found.lacks_delimiter = lacks_given_delimiter(c);
  // Where all text is quoted, as in our own exports, empty fields are meant as NULLs.
  if (c->options.empty_rows == EMPTY_ROWS_GUESSED) c->keeps_empty_rows = r->marks_all_text;
  else c->keeps_empty_rows = c->options.empty_rows == EMPTY_ROWS_KEPT;
  return true;
}

static void report_dialect(const csv_reader *c, task *t) {
  const csv_dialect d = c->dialect;
  const char quoted[] = {'\'', d.delimiter, '\'', 0};
  const char *delimiter = d.delimiter == '\t' ? "a tab" : quoted;
  if (c->guessed_delimiter)
    task_warn(t, "DELIMITER_GUESSED", 0,
              "the delimiter was taken to be %s; the option delimiter overrides this", delimiter);
  if (c->found.lacks_delimiter)
    task_warn(t, "DELIMITER_ABSENT", c->text.base.header_line,
              "the first row lacks %s and was read as one column; check the option delimiter",
              delimiter);
  if (!c->options.quote && d.quote != '"')
    task_warn(t, "QUOTE_GUESSED", 0, "%s; the option quote overrides this",
              d.quote ? "fields were taken to be in single quotes"
                      : "quotes were taken to be text");
  if (!c->options.escape && d.escape != d.quote)
    task_warn(t, "ESCAPE_GUESSED", 0, "%s; the option escape overrides this",
              d.escape ? "a backslash was taken to escape quotes and delimiters"
                       : "quotes inside a quoted field were taken to be text");
  if (c->options.trim == CSV_GUESSED && d.trims)
    task_warn(t, "SPACES_TRIMMED", 0,
              "spaces around the fields were left out; trim: false keeps them");
  if (!c->options.comment)
    tally_warn(&c->found.comments, t, "COMMENTS_SKIPPED",
               "lines that start with # were skipped (%lld); the option comment overrides this");
}

static void report_layout(const csv_reader *c, task *t) {
  const int64_t line = c->text.base.header_line;
  if (c->found.header == HEADER_DOUBTFUL)
    task_warn(t, "HEADER_DOUBTFUL", line,
              "the header holds numbers or dates; if it is data, header: false keeps it");
  if (c->found.header == HEADER_ABSENT)
    task_warn(t, "HEADER_ABSENT", line,
              "the first row looks like data, and was stored; header: true takes it for names");
  if (c->found.mended_header)
    task_warn(t, "HEADER_DAMAGED", line,
              "the header does not fit the rows; check the columns' names");
  if (c->found.has_row_names)
    task_warn(t, "ROW_NAMES", line,
              "the header lacks one name, so the first column was taken for R's row names; "
              "header: false with skipRows: 1 reads by position");
  tally_warn(
      &c->found.titles, t, "TITLE_SKIPPED",
      "rows above the header were skipped as a title (%lld); the option skipRows overrides this");
  if (c->found.total_line && c->options.skip_footer == CSV_GUESSED)
    task_warn(
        t, "FOOTER_DOUBTFUL", c->found.total_line,
        "the rows from here on look like totals or notes; the option skipFooter leaves them out");
}

static void report(reader *r) {
  const csv_reader *c = (csv_reader *)r;
  task *t = r->task;
  source_warn(&c->text.source, t);
  report_dialect(c, t);
  report_layout(c, t);
  tally_warn(&c->found.empty_rows, t, "EMPTY_ROWS_SKIPPED",
             "empty rows were skipped (%lld); the option emptyRows overrides this");
  tally_warn(&c->found.short_rows, t, "ROWS_PADDED",
             "rows with too few fields were padded with NULL (%lld)");
  tally_warn(&c->found.trailing_delimiters, t, "TRAILING_DELIMITERS",
             "a delimiter at the end of a row was ignored (%lld)");
  tally_warn(&c->syntax.stray_quotes, t, "STRAY_QUOTES",
             "quotes that do not enclose a whole field were kept as text (%lld)");
  tally_warn(&c->found.spanning_quotes, t, "QUOTES_SPAN_ROWS",
             "quoted fields hold lines that look like rows (%lld); quote: '' reads them as rows");
  tally_warn(&c->found.formulas, t, "FORMULAS_UNESCAPED",
             "the ' before a formula was taken off (%lld); escapeFormulas: false keeps it");
  tally_warn(&c->found.wrapped_texts, t, "FORMULAS_UNESCAPED",
             "=\"text\" was read as its text (%lld); escapeFormulas: false keeps it");
}

const reader_format csv_format = {
    .size = sizeof(csv_reader),
    .open = open_csv,
    .begin = begin,
    .read = csv_read_row,
    .rewind = text_reader_rewind,
    .report = report,
    .close = text_reader_close,
};
