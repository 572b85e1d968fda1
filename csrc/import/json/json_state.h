// What the parts of the JSON reader share.
#ifndef IMPEXP_IMPORT_JSON_JSON_STATE_H
#define IMPEXP_IMPORT_JSON_JSON_STATE_H

#include "../text_reader.h"
#include "json_path.h"

#define JSON_ADVICE_BYTES 768

typedef struct json_options {
  const char *item, *key_column; // Or NULL.
  bool flattens;
  const value *header; // NULL to guess.
} json_options;

// Where the reader stands. What encloses a place comes before it.
typedef enum json_place {
  AT_START,
  IN_LINES,    // {…} {…}
  AMONG_PAGES, // […] here […]
  ON_PATH,     // In what surrounds the rows that a path names.
  AT_ROW,      // The path names one object.
  IN_ARRAY,    // [{…}, {…}]
  IN_KEYED,    // {"a": {…}, "b": {…}}
  IN_RESULTS,  // {"sql": "…", "results": [here]}
  IN_RESULT,   // One of those: {"columns": […], "rows": […]}
  IN_ROWS,     // Its rows, each an array.
  AT_END,
} json_place;

// Why the rows may lie deeper, where the input is read as it stands.
typedef enum json_doubt { DOUBT_NONE, DOUBT_SINGLE_OBJECT, DOUBT_PAGES } json_doubt;

// Where the rows lie. It is made once, and holds for every pass.
typedef struct json_plan {
  bool is_made;
  const char *path; // NULL if they lie at the top.
  bool is_path_guessed;
  bool has_array_lines; // […] […], and each is a row.
  json_doubt doubt;
  char advice[JSON_ADVICE_BYTES];
} json_plan;

typedef enum json_row_shape { SHAPE_UNKNOWN, SHAPE_OBJECTS, SHAPE_ARRAYS } json_row_shape;

typedef struct json_pass {
  json_place place;
  bool needs_comma;
  json_walk walk;
  const char *row_start; // Of the row that the current step reads, or NULL.
  json_row_shape shape;
  bool has_header;  // Of rows that are arrays.
  bool starts_page; // No row of this array has been read.
  // To find a repeated name: how many objects were begun, and the last that had each column.
  int64_t attempts, named_in[READER_MAX_COLUMNS];
  tally surrogates, nans, short_rows;
  // The columns of the current result, or of the header.
  int width;
  uint16_t columns[READER_MAX_COLUMNS];
  bool is_blob[READER_MAX_COLUMNS];
} json_pass;

typedef struct json_reader {
  text_reader text;
  json_options options;
  json_plan plan;
  json_pass pass;
  batch scratch; // For what is read and not stored.
  buffer prefix; // The dotted name of the member that is being flattened.
} json_reader;

// A cursor at the source's place, for reading what is not stored.
ALWAYS_INLINE json_cursor json_scratch_cursor(json_reader *j) {
  return (json_cursor){.source = &j->text.source, .p = j->text.source.next, .into = &j->scratch};
}

#endif
