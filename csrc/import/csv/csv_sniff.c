#include "csv_sniff.h"

#include "../../sql/column_names.h"
#include "../numeral.h"

#define SAMPLE_ROWS 100
#define CANDIDATES ",;\t|"

typedef struct row_shape {
  int64_t line;
  int fields, filled, numbers;
  int known_names;
  bool starts_filled, starts_with_number, ends_empty;
} row_shape;

typedef struct sample {
  row_shape rows[SAMPLE_ROWS];
  int count;
  int width;  // The commonest number of fields above 1, or else 1.
  int votes;  // The rows that have it.
  int filled; // The rows that are not empty.
  int faults; // Quotes that make no sense with this delimiter.
  int mixed;  // Fields that hold another delimiter, neither in quotes nor as a decimal comma.
} sample;

static bool is_expected(const text_reader *r, const value *field) {
  for (const char *const *name = r->base.expected_names; name && *name; name++)
    if (names_resemble(*name, field->bytes, field->size)) return true;
  return false;
}

static bool holds_candidate(const value *field) {
  for (const char *c = CANDIDATES; *c; c++)
    if (memchr(field->bytes, *c, field->size)) return true;
  return false;
}

static void measure(sample *s, const text_reader *r, const batch *fields, int64_t line) {
  row_shape *row = &s->rows[s->count++];
  *row = (row_shape){.line = line, .fields = (int)batch_count(fields)};
  for (int i = 0; i < row->fields; i++) {
    const value *field = batch_values(fields) + i;
    bool is_number = numeral_is_number(field);
    row->filled += field->size > 0;
    row->numbers += is_number;
    // Only a header is expected to hold names, and it neither starts with a number nor comes late.
    bool may_name = s->count <= 20 && i < 20 && (!s->filled || !i || !row->starts_with_number);
    row->known_names += may_name && is_expected(r, field);
    row->ends_empty = csv_is_empty(field);
    s->mixed += !is_number && !(field->flags & CSV_QUOTED) && holds_candidate(field);
    if (i == 0) row->starts_filled = field->size > 0, row->starts_with_number = is_number;
  }
  s->filled += row->filled > 0;
}

static void take_sample(sample *s, text_reader *r, char delimiter) {
  source view = r->source;
  csv_syntax syntax = {.delimiter = delimiter, .skips = r->base.skips};
  batch fields = {0};
  *s = (sample){.width = 1};
  int rejected = 0;
  for (; s->count < SAMPLE_ROWS; batch_clear(&fields)) {
    value header = {0};
    if (csv_read_fields(&syntax, &view, &fields, &header) != PARSE_DONE) break;
    if (header.flags) rejected++;
    else measure(s, r, &fields, header.integer);
  }
  if (batch_failed(&fields)) fail_memory(&r->source.failure);
  if (view.failure.code == FAIL_IO || view.failure.code == FAIL_NO_MEMORY)
    fail_with(&r->source.failure, &view.failure);
  batch_free(&fields);
  s->faults = (int)syntax.stray_quotes.count + rejected + (view.failure.code != FAIL_NONE);
  for (const row_shape *row = s->rows; row < s->rows + s->count; row++) {
    int votes = 0;
    for (int i = 0; i < s->count; i++)
      votes += s->rows[i].filled && s->rows[i].fields == row->fields;
    if (row->fields > 1 && votes > s->votes) s->votes = votes, s->width = row->fields;
  }
}

static const row_shape *first_filled(const sample *s, const row_shape *from) {
  while (from < s->rows + s->count && !from->filled) from++;
  return from < s->rows + s->count ? from : NULL;
}

// Higher for a delimiter that splits the rows evenly, the first one included.
static int score(const sample *s) {
  const row_shape *first = first_filled(s, s->rows);
  if (s->width == 1 || (first->fields == 1 && s->votes * 2 < s->filled && s->votes < 2)) return 0;
  int split = 0;
  for (int i = 0; i < s->count; i++) split += s->rows[i].fields > 1;
  if (first->fields == 1 && split * 3 < s->filled) return 0;
  int points = 1000 * (s->votes + split) / s->filled + (first->fields > 1 ? 600 : 0);
  return 1 + points / (s->faults ? 2 : 1);
}

static const char *describe(char delimiter) {
  return delimiter == ','    ? "commas"
         : delimiter == ';'  ? "semicolons"
         : delimiter == '\t' ? "tabs"
                             : "pipes";
}

char csv_guess_delimiter(text_reader *r) {
  char best = ',', rival = 0;
  int best_score = 0;
  bool best_is_clean = false;
  for (const char *c = CANDIDATES; *c; c++) {
    sample s;
    if (!memchr(r->source.next, *c, (size_t)(r->source.end - r->source.next))) continue;
    take_sample(&s, r, *c);
    int points = score(&s);
    // Text rarely has a tab in every line.
    bool is_clean = !s.mixed || *c == '\t', is_tie = points && points == best_score;
    if (is_tie && is_clean == best_is_clean) rival = *c;
    if (points > best_score || (is_tie && is_clean > best_is_clean))
      best = *c, best_score = points, best_is_clean = is_clean, rival = 0;
  }
  if (rival)
    fail_at(&r->source.failure, FAIL_AMBIGUOUS, r->source.line,
            "both %s and %s split the rows evenly; choose one with the option delimiter",
            describe(best), describe(rival));
  return best;
}

static bool has_numbers_below(const sample *s, const row_shape *header) {
  for (const row_shape *row = header + 1; row < s->rows + s->count; row++)
    if (row->numbers > header->numbers) return true;
  return false;
}

int csv_count_titles(text_reader *r, char delimiter) {
  sample s;
  take_sample(&s, r, delimiter);
  const row_shape *first = first_filled(&s, s.rows), *header = first, *end = s.rows + s.count;
  bool all_single = true, has_gap = false;
  if (!first || !score(&s)) return 0;
  // A spreadsheet pads a title with empty fields.
  for (; header < end &&
         (header->fields < s.width || !header->filled ||
          (header->filled * 2 <= s.width && header->starts_filled && header->ends_empty));
       header++) {
    all_single &= header->fields == 1 || !header->filled;
    has_gap = !header->filled;
  }
  if (header == first || header == end || header->starts_with_number ||
      first->known_names == first->filled)
    return 0;
  bool names_columns = header->known_names * 2 > (header->filled < 20 ? header->filled : 20);
  bool stands_out =
      !header->numbers && (has_numbers_below(&s, header) || (all_single && s.width > 2));
  if (has_gap || names_columns || stands_out) return (int)(header - s.rows);
  if (all_single && !header->numbers)
    fail_at(&r->source.failure, FAIL_AMBIGUOUS, header->line,
            "this may be a header below a title, or text in a file of one column; set the option "
            "skipRows to %lld for the first, or the option delimiter to another character for the "
            "second",
            (long long)(header->line - r->source.line));
  return 0;
}

bool csv_rows_end_in_delimiter(text_reader *r, char delimiter, int columns) {
  sample s;
  take_sample(&s, r, delimiter);
  for (int i = 0; i < s.count; i++)
    if (s.rows[i].filled && (s.rows[i].fields != columns + 1 || !s.rows[i].ends_empty))
      return false;
  return s.filled > 0;
}
