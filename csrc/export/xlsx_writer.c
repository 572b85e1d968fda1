// The rows of a worksheet, with inline strings, so that nothing is kept from row to row. After them
// come a NUL and {"rows":…,"widths":[…]}, from which lib/xlsx/write-sheet.ts makes the rest.
#include <float.h>
#include <math.h>

#include "../base/codec.h"
#include "rows_query.h"
#include "writers.h"
#include "xlsx_dates.h"
#include "xlsx_text.h"

// Excel's limits.
#define MOST_ROWS 1048576
#define MOST_COLUMNS 16384
#define MOST_CHARACTERS 32767
#define FIRST_ROUNDED_INTEGER 1000000000000000 // It keeps 15 digits.
#define FIRST_LONG_INTEGER 100000000000        // The General format shows this as 1E+11.

// Text is measured only in the first rows. Numbers and dates are in all, since they show as ###
// where they do not fit.
#define MEASURED_ROWS 1000
#define MOST_WIDTH 60
#define MOST_REAL_WIDTH 12 // The General format rounds what it shows.
#define FILTER_BUTTON_WIDTH 3

// Positions in the list of lib/xlsx/write-parts.ts.
#define STYLE_HEADER " s=\"1\""
#define STYLE_DATE " s=\"2\""
#define STYLE_SECONDS " s=\"3\""
#define STYLE_MILLISECONDS " s=\"4\""
#define STYLE_ALL_DIGITS " s=\"5\""
#define STYLE_QUOTED " s=\"6\""

#define PER_BLOB_BYTE 2 // Hex.
#define LETTERS 26

typedef struct sheet_column {
  const char *name;
  piece opening; // A cell's tag, up to the number of its row.
  bool holds_dates;
  int width;
} sheet_column;

typedef struct sheet {
  sheet_column *columns;
  int rows; // Begun so far, with the header.
  bool has_header;
  int64_t long_integers, extreme_reals, blobs, invalid_bytes;
} sheet;

ALWAYS_INLINE bool is_in_header(const sheet *s) { return s->has_header && s->rows == 1; }

ALWAYS_INLINE void widen(sheet_column *c, ptrdiff_t width) {
  if (width > c->width) c->width = (int)(width < MOST_WIDTH ? width : MOST_WIDTH);
}

// The put functions go on after a cell's reference, inside its start tag.

static char *put_number_as_text(char *out, const value *v, sheet_column *c) {
  char *start = put_literal(out, " t=\"inlineStr\"><is><t>");
  out = put_number(start, v);
  widen(c, out - start);
  return put_literal(out, "</t></is></c>");
}

ALWAYS_INLINE char *put_integer(char *out, const value *v, sheet *s, sheet_column *c) {
  int64_t n = v->integer;
  if (n >= FIRST_ROUNDED_INTEGER || n <= -FIRST_ROUNDED_INTEGER) {
    s->long_integers++;
    return put_number_as_text(out, v, c);
  }
  if (n >= FIRST_LONG_INTEGER || n <= -FIRST_LONG_INTEGER) out = put_literal(out, STYLE_ALL_DIGITS);
  char *start = put_literal(out, "><v>");
  out = number_format_integer(start, n);
  widen(c, out - start);
  return put_literal(out, "</v></c>");
}

ALWAYS_INLINE char *put_real(char *out, const value *v, sheet *s, sheet_column *c) {
  double size = fabs(v->real);
  if (size > DBL_MAX || (size > 0 && size < DBL_MIN)) {
    s->extreme_reals++;
    return put_number_as_text(out, v, c);
  }
  char *start = put_literal(out, "><v>");
  out = number_format_real(start, v->real);
  widen(c, out - start < MOST_REAL_WIDTH ? out - start : MOST_REAL_WIDTH);
  return put_literal(out, "</v></c>");
}

static char *put_date(char *out, xlsx_date date, sheet_column *c) {
  if (!date.has_time) {
    out = put_literal(out, STYLE_DATE);
    widen(c, sizeof "YYYY-MM-DD" - 1);
  } else if (date.milliseconds % 1000 == 0) {
    out = put_literal(out, STYLE_SECONDS);
    widen(c, sizeof "YYYY-MM-DD HH:MM:SS" - 1);
  } else {
    out = put_literal(out, STYLE_MILLISECONDS);
    widen(c, sizeof "YYYY-MM-DD HH:MM:SS.fff" - 1);
  }
  out = put_literal(out, "><v>");
  double fraction = (double)date.milliseconds / XLSX_MILLISECONDS_PER_DAY;
  if (date.milliseconds) out = number_format_real(out, date.days + fraction);
  else out = number_format_integer(out, date.days);
  return put_literal(out, "</v></c>");
}

ALWAYS_INLINE bool starts_formula(char c) { return c == '=' || c == '+' || c == '-' || c == '@'; }

ALWAYS_INLINE char *put_text(char *out, const value *v, sheet *s, sheet_column *c) {
  const char *p = v->bytes;
  const char *end = p + v->size;
  bool is_name = is_in_header(s);
  xlsx_date date;
  if (c->holds_dates && !is_name && xlsx_date_read(&date, p, end)) return put_date(out, date, c);
  if (s->rows <= MEASURED_ROWS)
    widen(c, xlsx_text_width(p, end, MOST_WIDTH) + (is_name ? FILTER_BUTTON_WIDTH : 0));
  // An inline string is never run. The quoted style keeps it text when someone edits the cell.
  if (is_name) out = put_literal(out, STYLE_HEADER);
  else if (p < end && starts_formula(*p)) out = put_literal(out, STYLE_QUOTED);
  out = put_literal(out, " t=\"inlineStr\"><is><t");
  if (p < end && ((uint8_t)*p <= ' ' || (uint8_t)end[-1] <= ' '))
    out = put_literal(out, " xml:space=\"preserve\"");
  *out++ = '>';
  out = xlsx_text_write(out, p, end, &s->invalid_bytes);
  return put_literal(out, "</t></is></c>");
}

static char *put_blob(char *out, const value *v, sheet *s, sheet_column *c) {
  s->blobs++;
  char *start = put_literal(out, " t=\"inlineStr\"><is><t>");
  out = hex_encode(start, v->bytes, v->size);
  if (s->rows <= MEASURED_ROWS) widen(c, xlsx_text_width(start, out, MOST_WIDTH));
  return put_literal(out, "</t></is></c>");
}

static bool check_length(formatter *f, const value *v, const sheet_column *c) {
  const sheet *s = f->state;
  bool is_blob = v->type == VALUE_BLOB;
  uint64_t length =
      is_blob ? (uint64_t)v->size * PER_BLOB_BYTE : xlsx_text_length(v->bytes, v->bytes + v->size);
  if (length <= MOST_CHARACTERS) return true;
  return fail(&f->failure, FAIL_LIMIT,
              "a cell holds at most 32,767 characters, but row %d has %lld%s in the column %s; "
              "leave it out with a query, or export to CSV",
              s->rows - s->has_header, (long long)length, is_blob ? " hex digits" : "", c->name);
}

// Comes before any room is reserved, which for a huge value would be several times its size.
static bool check_limits(formatter *f, const batch *rows) {
  sheet *s = f->state;
  const value *v = batch_values(rows);
  int written = s->rows;
  for (const value *end = v + batch_count(rows); v < end;) {
    if (++s->rows > MOST_ROWS)
      return fail(&f->failure, FAIL_LIMIT,
                  "a sheet holds at most 1,048,576 rows%s, and there are more; choose fewer with "
                  "the option where, or export to CSV",
                  s->has_header ? " with its header" : "");
    for (int i = 0; i < f->layout.columns; i++, v++) {
      bool may_be_long = v->size > MOST_CHARACTERS / PER_BLOB_BYTE && value_has_bytes(v);
      if (may_be_long && !check_length(f, v, &s->columns[i])) return false;
    }
  }
  s->rows = written;
  return true;
}

static void write_rows(formatter *f, const batch *rows) {
  sheet *s = f->state;
  if (f->failure.code || !check_limits(f, rows)) return;
  char *out = format_reserve(f, rows, XLSX_PER_TEXT_BYTE, PER_BLOB_BYTE);
  if (!out) return;
  const value *v = batch_values(rows);
  char digits[NUMBER_MAX] = "";
  for (const value *end = v + batch_count(rows); v < end;) {
    char *after = put_literal(number_format_integer(digits, ++s->rows), "\"");
    piece number = {digits, (size_t)(after - digits)};
    out = put_piece(put_literal(out, "<row r=\""), number);
    *out++ = '>';
    for (sheet_column *c = s->columns; c < s->columns + f->layout.columns; c++, v++) {
      if (v->type == VALUE_NULL) continue;
      out = put_piece(put_piece(out, c->opening), number);
      if (v->type == VALUE_INTEGER) out = put_integer(out, v, s, c);
      else if (v->type == VALUE_REAL) out = put_real(out, v, s, c);
      else if (v->type == VALUE_TEXT) out = put_text(out, v, s, c);
      else out = put_blob(out, v, s, c);
    }
    out = put_literal(out, "</row>");
  }
  buffer_commit(&f->out, out);
}

static piece cell_opening(arena *memory, int column) {
  char letters[sizeof "XFD"] = "";
  char *first = letters + sizeof letters - 1;
  for (int n = column; n >= 0; n = n / LETTERS - 1) *--first = (char)('A' + n % LETTERS);
  return piece_of(memory, arena_format(memory, "<c r=\"%s", first));
}

static void write_header(formatter *f, const char **names) {
  batch row = {0};
  for (int i = 0; i < f->layout.columns; i++)
    batch_add_copy(&row, text_value(names[i]), names[i], strlen(names[i]));
  if (batch_failed(&row)) f->out.failed = true;
  else write_rows(f, &row);
  batch_free(&row);
}

static void begin(exporter *e) {
  task *t = e->task;
  // The layout only sizes the room for a row's tags. A cell's fit in VALUE_OVERHEAD.
  int count = exporter_new_layout(e, "<row r=\"1048576\">", "", "</row>")->columns;
  if (count > MOST_COLUMNS)
    fail(&t->failure, FAIL_LIMIT, "a sheet holds at most 16,384 columns, but there are %d", count);
  const char **names = exporter_column_names(e);
  sheet *s = arena_alloc(&t->memory, sizeof *s);
  sheet_column *columns = arena_alloc(&t->memory, sizeof *columns * (size_t)count);
  if (!task_ok(t)) return;
  for (int i = 0; i < count; i++) {
    columns[i].name = names[i];
    columns[i].opening = cell_opening(&t->memory, i);
    columns[i].holds_dates = xlsx_is_date_type(sqlite3_column_decltype(e->statement, i));
  }
  *s = (sheet){.columns = columns, .has_header = e->header};
  e->formatter.state = s;
  if (e->header && task_ok(t)) write_header(&e->formatter, names);
}

static void warn(task *t, const sheet *s) {
  if (s->long_integers)
    task_warn(t, "WRITTEN_AS_TEXT", 0,
              "integers of more than 15 digits, which Excel would round, are text (%lld in all)",
              (long long)s->long_integers);
  if (s->extreme_reals)
    task_warn(t, "WRITTEN_AS_TEXT", 0,
              "numbers that are infinite or too near 0 for Excel are text (%lld in all)",
              (long long)s->extreme_reals);
  if (s->blobs)
    task_warn(t, "WRITTEN_AS_TEXT", 0, "BLOBs are text in hex (%lld in all)", (long long)s->blobs);
}

static void end(exporter *e) {
  formatter *f = &e->formatter;
  const sheet *s = f->state;
  buffer_repeat(&f->out, '\0', 1);
  buffer_format(&f->out, "{\"rows\":%d,\"widths\":[", s->rows);
  for (int i = 0; i < f->layout.columns; i++)
    buffer_format(&f->out, "%s%d", i ? "," : "", s->columns[i].width);
  buffer_append_text(&f->out, "]}");
  f->invalid_texts += s->invalid_bytes;
  warn(e->task, s);
}

static const writer xlsx_writer = {.begin = begin, .write_rows = write_rows, .end = end};

typedef struct xlsx_options {
  bool has_header;
} xlsx_options;

static const option_field fields[] = {OPTION(xlsx_options, has_header, "header"), OPTIONS_END};

void xlsx_plan(exporter *e, const options *given) {
  xlsx_options o = {0};
  options_read(e->task, given, fields, &o);
  e->writer = &xlsx_writer;
  e->header = o.has_header;
  exporter_add(e, (section){.query = rows_query(e, given)});
}
