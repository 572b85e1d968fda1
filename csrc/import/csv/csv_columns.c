// Finds the table's first row and names the columns.
#include <stdio.h>

#include "../../sql/column_names.h"
#include "csv_state.h"

#define ROW_NAMES "row_names"

// Reads the record at the start of a window without widening it.
static bool read_in_window(csv_dialect d, source *view, batch *fields, value *header) {
  csv_syntax syntax = {.dialect = d, .skips = true};
  batch_clear(fields);
  *header = (value){0};
  return csv_read_fields(&syntax, view, fields, header) == PARSE_DONE;
}

static const char *next_line(const source *s) {
  const char *end = csv_line_end(s->next, s->end);
  return end < s->end ? csv_after_line_end(end) : end;
}

// Whether a line is like #1,a or #fff,white: a whole row whose first value starts with #.
static bool is_row_with_hash(const csv_reader *c, const char *line) {
  const char *end = csv_line_end(line, c->text.source.end);
  return line[1] != ' ' && csv_count_fields(line, end, c->dialect) == c->width;
}

// A block of comments may be longer than a sample. Its last line stays if it may be the header.
static void skip_leading_comments(csv_reader *c) {
  source *s = &c->text.source;
  while (!s->failure.code && s->next < s->end) {
    if (next_line(s) == s->end && (source_more(s) || s->failure.code)) continue;
    bool is_inside_block = !c->options.comment && c->width > 1 && !strncmp(s->next, "# ", 2) &&
                           *next_line(s) == CSV_USUAL_COMMENT && !is_row_with_hash(c, next_line(s));
    if (!is_inside_block && !csv_is_comment(c, s, c->width)) return;
    tally_add(&c->found.comments, s->line);
    csv_skip_lines(s, 1);
  }
}

// A record with a broken quote is sampled as if it had no quoting.
static void take_sample(csv_reader *c) {
  source view = c->text.source;
  const csv_dialect unquoted = {.delimiter = c->dialect.delimiter};
  bool hash_is_data = false;
  batch fields = {0};
  c->sample.count = 0;
  c->sample.expected_names = c->text.base.expected_names;
  while (c->sample.count < LAYOUT_ROWS && !view.failure.code) {
    if (csv_is_comment(c, &view, c->width)) {
      source_advance(&view, next_line(&view));
      continue;
    }
    source start = view;
    value header;
    if (!read_in_window(c->dialect, &view, &fields, &header)) break;
    if (header.flags && !read_in_window(unquoted, &start, &fields, &header)) break;
    const value *first = batch_values(&fields);
    if (c->sample.count && first->size > 1 && *first->bytes == CSV_USUAL_COMMENT)
      hash_is_data |= first->bytes[1] != ' ';
    layout_add_row(&c->sample, first, (int)batch_count(&fields), header.integer);
  }
  c->hash_is_data = hash_is_data;
  if (batch_failed(&fields)) fail_memory(&c->text.source.failure);
  if (view.failure.code != FAIL_LIMIT) fail_with(&c->text.source.failure, &view.failure);
  batch_free(&fields);
}

// exportCsv starts with a header of quoted names, and ends its lines with CRLF.
static bool may_be_export(const csv_reader *c) {
  const source *s = &c->text.source;
  const layout_row *first = c->sample.rows;
  if (first->marked < first->fields || first->fields < c->width) return false;
  if (first->filled < first->fields - 1 || !strstr(s->next, "\"\r\n")) return false;
  for (const layout_row *row = first + 1; row < first + c->sample.count; row++)
    if (row->marked < row->filled) return true;
  // Banks quote everything, but nobody names one column by a date and another by an amount.
  size_t known = first->fields < LAYOUT_COLUMNS ? (size_t)first->fields : LAYOUT_COLUMNS;
  return !memchr(first->kinds, CELL_DATE, known) || !memchr(first->kinds, CELL_REAL, known);
}

// The delimiter that gives the first line the table's width, if the table's own does not, or 0.
static char other_delimiter(const csv_reader *c) {
  const source *s = &c->text.source;
  csv_dialect d = c->dialect;
  if (!c->text.base.skips || c->width < 2 || c->sample.rows[0].fields > 1) return 0;
  if (layout_stands_out(&c->sample, layout_next_filled(&c->sample, 1))) return 0;
  for (const char *other = CSV_USUAL_DELIMITERS " "; *other; other++) {
    d.delimiter = *other;
    if (csv_count_fields(s->next, csv_line_end(s->next, s->end), d) == c->width) return *other;
  }
  return 0;
}

// The index in the sample of the table's first row.
static int find_start(csv_reader *c) {
  source *s = &c->text.source;
  const layout_sample *sample = &c->sample;
  int first = 0;
  while (first < sample->count && !sample->rows[first].filled && !sample->rows[first].marked)
    first++;
  if (c->options.skip_rows != CSV_GUESSED || !c->options.header || c->width < 2) return first;
  if (first == sample->count || may_be_export(c) || other_delimiter(c)) return first;
  bool may_be_comment = !c->options.comment && !strncmp(s->next, "# ", 2);
  int second = layout_next_filled(sample, 1);
  if (may_be_comment && layout_stands_out(sample, second)) return second;
  layout_start start = layout_find_start(sample);
  if (start.row == sample->count) return first;
  if (start.skips_records) {
    const int64_t line = sample->rows[start.row].line;
    fail_at(&s->failure, FAIL_AMBIGUOUS, line,
            "a second table seems to start here; set the option skipRows to %lld to read from "
            "here, or to %lld, with skipFooter or onError: 'skip', to read the rows above",
            (long long)(line - 1 - c->sep_lines),
            (long long)(sample->rows[first].line - 1 - c->sep_lines));
    return first;
  }
  // A header that has lost a delimiter is no title, unless a better header follows.
  if (c->text.base.skips && second == 1 && start.row == 1 && !sample->rows[1].known_names &&
      sample->rows[0].fields == c->width - 1 && !layout_stands_out(sample, 1))
    return first;
  if (!start.doubtful_row || c->text.base.skips) return start.row;
  const layout_row *row = &sample->rows[start.doubtful_row];
  // Only the comma is common in a column of text, but a title is shorter than its table.
  bool is_short = layout_count_filled(sample, first, start.doubtful_row) <=
                  layout_count_filled(sample, start.doubtful_row, sample->count);
  if (c->dialect.delimiter != ',' && is_short) return start.doubtful_row;
  fail_at(&s->failure, FAIL_AMBIGUOUS, row->line,
          "this may be a table below a title, or text in a file of one column; set the option "
          "skipRows to %lld for the first, or the option delimiter to another character for the "
          "second",
          (long long)(row->line - 1 - c->sep_lines));
  return first;
}

static header_verdict judge_header(const csv_reader *c, int start) {
  if (c->options.header != CSV_GUESSED) return HEADER_PRESENT;
  header_verdict verdict = layout_judge_header(&c->sample, start);
  return verdict == HEADER_ABSENT && start == 0 && may_be_export(c) ? HEADER_DOUBTFUL : verdict;
}

// R leaves the first column out of the header.
static bool has_row_names(const csv_reader *c, int start) {
  const layout_row *header = &c->sample.rows[start];
  bool is_quoted = header->marked == header->fields, uses_last = false;
  if (!is_quoted && (c->text.base.skips || !is_space(c->dialect.delimiter))) return false;
  for (const layout_row *row = header + 1; row < c->sample.rows + c->sample.count; row++) {
    if (!row->filled) continue;
    if (row->fields != header->fields + 1 || row->starts_marked != is_quoted) return false;
    uses_last |= row->used == row->fields;
  }
  return uses_last;
}

static void make_up_names(csv_reader *c, int up_to) {
  for (int number = c->text.base.columns + 1; number <= up_to; number++) {
    char name[sizeof "column_-2147483648"];
    int size = snprintf(name, sizeof name, "column_%d", number);
    reader_add_column(&c->text.base, name, (size_t)size, c->text.source.line);
  }
}

static void take_names(csv_reader *c, value *record) {
  reader *r = &c->text.base;
  r->marks_all_text = true;
  for (value *field = record + 1; field < record_next(record); field++) {
    bool is_quoted = field->flags & CSV_QUOTED;
    if (!is_quoted) r->marks_all_text = false;
    csv_unescape_name(c, field, record->integer);
    const char *name = field->bytes, *end = name + field->size;
    while (!is_quoted && name < end && is_space(*name)) name++;
    while (!is_quoted && name < end && is_space(end[-1])) end--;
    reader_add_column(r, name, (size_t)(end - name), c->text.source.line);
  }
}

static parse_result parse_fields(void *context, batch *into, value *header) {
  csv_reader *c = context;
  return csv_read_fields(&c->syntax, &c->text.source, into, header);
}

// A header cannot be skipped, since the row below would take its place. With onError: 'skip', a
// damaged one is read as well as can be.
static void read_header(csv_reader *c, char delimiter) {
  source *s = &c->text.source;
  batch b = {0};
  if (delimiter) c->syntax.dialect.delimiter = delimiter;
  bool has_open_quote = !csv_count_fields(s->next, csv_line_end(s->next, s->end), c->dialect);
  if (c->text.base.skips && has_open_quote) {
    source view = *s;
    value header;
    bool is_read = read_in_window(c->syntax.dialect, &view, &b, &header);
    if (is_read && (header.flags || (int)batch_count(&b) != c->width)) c->syntax.dialect.quote = 0;
    batch_clear(&b);
  }
  c->found.mended_header = delimiter || c->syntax.dialect.quote != c->dialect.quote;
  c->syntax.skips = c->text.base.skips;
  int64_t line = s->line;
  if (text_read_record(s, parse_fields, c, &b)) {
    if (!batch_values(&b)->flags) take_names(c, batch_values(&b));
    else c->found.mended_header = true;
  }
  c->text.base.header_line = line;
  c->syntax.dialect = c->dialect;
  batch_free(&b);
}

static bool rows_end_in_delimiter(const csv_reader *c, int first, int columns) {
  int padded = 0, others = 0, filled_to_end = 0;
  for (const layout_row *row = c->sample.rows + first; row < c->sample.rows + c->sample.count;
       row++) {
    if (row->fields > columns && row->used <= columns) padded += row->filled > 0;
    else others += row->filled > 0;
    filled_to_end += row->fields == c->width && row->used == c->width && c->width > columns;
  }
  if (filled_to_end > 1) return false; // It is a column, which the header lacks.
  // In a single row, an empty field at the end may as well have been pushed there.
  return padded > (c->text.base.skips ? others : 0) && (padded > 1 || !others);
}

static int count_names(const char *const *names) {
  int count = 0;
  while (names && names[count]) count++;
  return count;
}

static void drop_empty_names(reader *r) {
  int kept = 0;
  for (int i = 0; i < r->columns; i++)
    if (*r->names[i]) r->names[kept++] = r->names[i];
  r->columns = kept;
}

// With onError: 'skip', rows that agree with each other outvote the header.
static void mend_header(csv_reader *c, int start) {
  reader *r = &c->text.base;
  const layout_row *header = &c->sample.rows[start];
  int width = layout_width(&c->sample, start + 1), agreeing = 0;
  for (int i = start + 1; i < c->sample.count; i++) {
    if (c->sample.rows[i].filled && c->sample.rows[i].fields == r->columns) agreeing--;
    else agreeing += c->sample.rows[i].fields == width;
  }
  bool is_outvoted = agreeing > 1 && !c->rows_end_in_delimiter;
  if (r->columns < width && (is_outvoted || !r->columns)) {
    make_up_names(c, width);
    c->found.mended_header = true;
  }
  if (is_outvoted && header->filled == width && r->columns > width) {
    drop_empty_names(r);
    c->found.mended_header = true;
  }
  if (!c->found.mended_header || count_names(r->expected_names) != width) return;
  // By position only if the names that are left do not speak for another order.
  for (int i = 0, last = -1; i < r->columns; i++)
    for (int known = 0; known < width; known++) {
      if (!names_resemble(r->expected_names[known], r->names[i], strlen(r->names[i]))) continue;
      if (known < last) return;
      last = known;
    }
  c->found.mended_header = r->is_positional = true;
  r->columns = 0;
  make_up_names(c, width);
}

// Without a header: the first row's, unless the rows show better.
static int count_columns(csv_reader *c, int start) {
  const layout_sample *sample = &c->sample;
  if (start < sample->count) {
    int fields = sample->rows[start].fields;
    if (c->text.base.skips && c->width > fields) return c->width;
    if (c->text.base.skips || c->options.header != CSV_GUESSED) return fields;
    for (int i = start; i < sample->count; i++)
      if (sample->rows[i].used > fields) fields = sample->rows[i].used;
    return fields;
  }
  // The first row is longer than the window.
  batch b = {0};
  int64_t line = c->text.source.line;
  int fields =
      text_read_record(&c->text.source, parse_fields, c, &b) ? (int)batch_values(&b)->size : 0;
  batch_free(&b);
  if (csv_start_again(c)) csv_skip_lines(&c->text.source, line - c->text.source.line);
  return fields;
}

void csv_find_columns(csv_reader *c) {
  reader *r = &c->text.base;
  source *s = &c->text.source;
  const layout_sample *sample = &c->sample;
  c->hash_is_data = false;
  skip_leading_comments(c);
  if (s->failure.code) return;
  take_sample(c);
  const int start = find_start(c);
  const bool is_sampled = start < sample->count;
  char delimiter = is_sampled && !start ? other_delimiter(c) : 0;
  if (is_sampled) c->found.header = judge_header(c, start);
  c->has_header = c->options.header && c->found.header != HEADER_ABSENT;
  r->is_positional = !c->has_header;
  for (int i = 0; i < start; i++)
    if (sample->rows[i].filled) tally_add(&c->found.titles, sample->rows[i].line);
  if (is_sampled) csv_skip_lines(s, sample->rows[start].line - s->line);
  while (!is_sampled && !s->failure.code && (*s->next == '\n' || *s->next == '\r'))
    csv_skip_lines(s, 1);
  if (s->failure.code || (!is_sampled && s->is_last && !s->next[strspn(s->next, " \r\n")])) return;

  r->header_line = s->line;
  c->found.has_row_names = c->has_header && is_sampled && has_row_names(c, start);
  if (c->found.has_row_names) reader_add_column(r, ROW_NAMES, strlen(ROW_NAMES), s->line);
  if (c->has_header) read_header(c, delimiter);
  else make_up_names(c, count_columns(c, start));
  if (!is_sampled) return;
  c->rows_end_in_delimiter = rows_end_in_delimiter(c, start + c->has_header, r->columns);
  if (!r->skips) return;
  if (c->has_header) mend_header(c, start);
  for (int i = 0; i < r->columns && i < LAYOUT_COLUMNS; i++)
    c->is_number_column[i] = layout_is_number_column(sample, start, i);
}
