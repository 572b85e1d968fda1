// CSV as people save it. Before the first row, these steps run in order, a file each:
//
//   csv_preamble.c   lines to skip, and other formats
//   csv_delimiter.c  the delimiter, from trials (csv_trial.c) of the first rows
//   csv_quoting.c    quotes, escapes and spaces, from trials of the whole input where in doubt
//   csv_columns.c    comments (csv_comments.c), titles and the header, with ../layout/
//
// csv_rows.c then says what each record means. An option that is given turns its guess off.
#ifndef IMPEXP_IMPORT_CSV_CSV_STATE_H
#define IMPEXP_IMPORT_CSV_CSV_STATE_H

#include "../layout/layout.h"
#include "csv_trial_counts.h"

#define CSV_USUAL_DELIMITERS ",;\t|"
#define CSV_USUAL_COMMENT '#'
#define CSV_GUESSED (-1)

typedef enum empty_rows { EMPTY_ROWS_GUESSED, EMPTY_ROWS_SKIPPED, EMPTY_ROWS_KEPT } empty_rows;

typedef struct csv_options {
  char delimiter;                       // 0 to guess it.
  const char *quote, *escape, *comment; // NULL to guess, and empty for none.
  int64_t header, trim, skip_rows;      // Or CSV_GUESSED.
  int64_t skip_footer;                  // Or CSV_GUESSED, which only warns.
  option_list null_texts;
  bool unescapes;
  enum empty_rows empty_rows;
} csv_options;

// What one pass has guessed or changed, for the warnings.
typedef struct csv_findings {
  header_verdict header;
  bool has_row_names, mended_header, lacks_delimiter;
  tally titles, comments, empty_rows, short_rows, formulas, wrapped_texts;
  tally trailing_delimiters, spanning_quotes;
  int64_t total_line;
} csv_findings;

typedef struct csv_reader {
  text_reader text;
  csv_options options;

  // Settled by the first pass.
  csv_dialect dialect;
  int width;           // The commonest number of fields.
  int64_t footer_line; // Where the rows end.
  bool guessed_delimiter;
  csv_trial last_trial; // Of the first rows, which several steps ask for. Without rows if none.

  // Set anew for each pass.
  int sep_lines; // 1 if the file starts with sep=, which skipRows does not count.
  csv_syntax syntax;
  layout_sample sample;
  bool has_header, keeps_empty_rows, rows_end_in_delimiter;
  bool hash_is_data; // Some rows start with #.
  bool is_number_column[LAYOUT_COLUMNS];
  csv_findings found;
} csv_reader;

// Each step reports a failure in the source.

// Returns the delimiter that the file names, or 0.
char csv_skip_preamble(csv_reader *c);
// Goes back to the end of the preamble.
bool csv_start_again(csv_reader *c);
void csv_refuse_other_format(source *s);

// These leave the source at the end of the preamble, and return its dialect.
csv_dialect csv_guess_delimiter(csv_reader *c);
csv_dialect csv_guess_quoting(csv_reader *c, csv_dialect d);
// The standard dialect with that delimiter, as the options change it.
csv_dialect csv_given_dialect(const csv_options *o, char delimiter);
// The best quoting for the first rows alone.
csv_dialect csv_sample_quoting(csv_reader *c, csv_dialect d);

// Whether the line at s->next, which must be whole, is a comment in a table of that width.
bool csv_is_comment(const csv_reader *c, const source *s, int width);
// The number of fields on a line by itself, or 0 if a quote is open at its end.
int csv_count_fields(const char *line, const char *end, csv_dialect d);

// Leaves the source at the first row.
void csv_find_columns(csv_reader *c);

// The first line of the rows that skipFooter leaves out.
int64_t csv_find_footer(csv_reader *c);

// Takes off the ' that an export puts before a formula.
void csv_unescape_name(csv_reader *c, value *field, int64_t line);
bool csv_read_row(void *context, batch *into);

#endif
