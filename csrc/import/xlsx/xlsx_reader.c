// Makes records of the rows below the header, and warns of what was guessed or left out.
#include "xlsx_reader.h"

#include "xlsx_state.h"

static const char *const empty_row_choices[] = {"", "skip", "keep", NULL};

static const option_field option_fields[] = {
    OPTION(xlsx_options, strings, "strings"),
    OPTION(xlsx_options, styles, "styles"),
    OPTION(xlsx_options, is_1904, "date1904"),
    OPTION(xlsx_options, keeps_cells, "cells"),
    OPTION(xlsx_options, is_own, "own"),
    OPTION(xlsx_options, has_filter, "filter"),
    OPTION_CHOICE(xlsx_options, empty_rows, "emptyRows", empty_row_choices),
    OPTION(xlsx_options, first_row, "firstRow"),
    OPTION(xlsx_options, last_row, "lastRow"),
    OPTION(xlsx_options, first_column, "firstColumn"),
    OPTION(xlsx_options, last_column, "lastColumn"),
    OPTION(xlsx_options, header, "header"),
    OPTION(xlsx_options, skip_rows, "skipRows"),
    OPTION(xlsx_options, skip_footer, "skipFooter"),
    OPTION(xlsx_options, null_texts, "nullText"),
    OPTION(xlsx_options, decimal_mark, "decimal"),
    OPTION(xlsx_options, thousands, "thousands"),
    OPTION(xlsx_options, currency, "currency"),
    OPTION(xlsx_options, dates, "dates"),
    OPTIONS_END,
};

// skipRows counts the sheet's rows, blank ones too, from the top of the range.
static xlsx_range range_of(const xlsx_options *o) {
  return (xlsx_range){.first_row =
                          (o->first_row ? o->first_row : 1) + (o->skip_rows > 0 ? o->skip_rows : 0),
                      .last_row = o->last_row ? o->last_row : INT64_MAX,
                      .first_column = o->first_column,
                      .last_column = o->last_column ? o->last_column : XLSX_LAST_COLUMN};
}

// A sheet of our own is the table and nothing else, so nothing is left to guess.
static void trust_layout(xlsx_options *o) {
  if (o->skip_footer == XLSX_GUESSED) o->skip_footer = 0;
  if (o->empty_rows == GAPS_GUESSED) o->empty_rows = GAPS_KEPT;
  o->is_own = range_of(o).first_row == 1;
  if (!o->is_own) return;
  o->skip_rows = 0;
  if (o->header == XLSX_GUESSED) o->header = o->has_filter;
}

static bool open_sheet(reader *r, const options *given) {
  xlsx_reader *x = (xlsx_reader *)r;
  xlsx_options *o = &x->options;
  source *s = &x->text.source;
  *o = (xlsx_options){
      .header = XLSX_GUESSED, .skip_rows = XLSX_GUESSED, .skip_footer = XLSX_GUESSED, .dates = ""};
  if (!options_read(r->task, given, option_fields, o)) return false;
  s->decoder.never_1252 = true;
  if (!text_reader_open(r, given)) {
    xlsx_explain_encoding(&r->task->failure);
    return false;
  }
  if (o->is_own) trust_layout(o);
  x->sheet.gives_blank_rows = o->is_own && o->empty_rows == GAPS_KEPT;
  s->limit_advice = "the option maxRecordBytes raises the limit";
  r->blobs = BLOBS_IN_HEX;
  x->reads_numbers = !o->keeps_cells && (o->decimal_mark || o->thousands || o->currency);
  x->reads_dates = !o->keeps_cells && *o->dates && strcmp(o->dates, "keep");
  x->sheet.tokenizer.source = s;
  x->sheet.styles = o->styles && value_has_bytes(o->styles) ? o->styles : NULL;
  x->sheet.is_1904 = o->is_1904;
  x->sheet.range = range_of(o);
  return !o->strings || xlsx_strings_load(&x->sheet.strings, r->task, o->strings, s->limit);
}

static bool begin(reader *r) {
  xlsx_reader *x = (xlsx_reader *)r;
  x->pass = (xlsx_pass){0};
  // A new table gets a column for every cell, which only a survey of all rows can tell.
  r->has_fixed_columns = x->is_settled || (r->expected_names && *r->expected_names);
  if (x->is_settled) return true;
  x->is_settled = true;
  return xlsx_find_columns(x);
}

// The next row that is not in the footer. NULL at the end, or on failure.
static const xlsx_row *take_row(xlsx_reader *x) {
  xlsx_pass *p = &x->pass;
  const int64_t length = 1 + (x->options.skip_footer > 0 ? x->options.skip_footer : 0);
  while (p->rows_read - p->rows_taken < length) {
    size_t slot = (size_t)(p->rows_read % length);
    if (slot == buffer_count(&x->queue, xlsx_row)) {
      xlsx_row empty = {0};
      buffer_push(&x->queue, empty);
    }
    if (x->queue.failed) {
      fail_memory(x->text.base.failure);
      return NULL;
    }
    if (!xlsx_sheet_next(&x->sheet, buffer_items(&x->queue, xlsx_row) + slot)) return NULL;
    p->rows_read++;
  }
  return buffer_items(&x->queue, xlsx_row) + p->rows_taken++ % length;
}

static void add_losses(xlsx_losses *all, const xlsx_losses *more) {
  if (all->count) all->count += more->count;
  else *all = *more;
}

// The first letter spares most rows the comparison with each word.
static bool is_total(const value *first) {
  if (first->type != VALUE_TEXT || !first->size) return false;
  bool may_be = (uint8_t)*first->bytes >= FIRST_NON_ASCII || strchr("GSTgst", *first->bytes);
  return may_be && layout_is_total(first, 1);
}

static void take_notes(xlsx_reader *x, const xlsx_row *row) {
  xlsx_pass *p = &x->pass;
  const value *first = batch_values(&row->cells);
  add_losses(&p->errors, &row->errors);
  add_losses(&p->formulas, &row->formulas);
  const int64_t gap = p->last_line ? row->number - p->last_line - 1 : 0;
  if (gap > 0) {
    tally_add(&p->empty_rows, p->last_line + 1);
    p->empty_rows.count += gap - 1;
  }
  if (!batch_count(&row->cells)) return;
  bool is_lone_text = batch_count(&row->cells) == 1 && first->type == VALUE_TEXT;
  bool is_note = is_lone_text && x->text.base.columns > 2 && (gap > 0 || p->total_line);
  if (!is_note && !is_total(first)) p->total_line = 0;
  else if (!p->total_line) p->total_line = row->number;
}

ALWAYS_INLINE bool means_null(const xlsx_reader *x, const value *cell) {
  for (size_t i = 0; cell->type == VALUE_TEXT && i < x->options.null_texts.count; i++) {
    const value *text = &x->options.null_texts.items[i];
    if (cell->size == text->size && !memcmp(cell->bytes, text->bytes, text->size)) return true;
  }
  return false;
}

// Text stays text, unless an option says how to read it.
ALWAYS_INLINE uint8_t flags_for_text(const xlsx_reader *x, const value *cell) {
  if (x->reads_numbers && cell->size) return FIELD_UNTYPED;
  if (!x->reads_dates) return 0;
  cell_kind kind = layout_kind_of(cell);
  return kind == CELL_DATE || kind == CELL_TEXT ? FIELD_UNTYPED : 0;
}

// Adds a field for each column, or rejects the row.
static void add_fields(xlsx_reader *x, const xlsx_row *row, batch *into, value *header) {
  const reader *r = &x->text.base;
  const size_t first = batch_count(into);
  const value *cell = batch_values(&row->cells),
              *end = cell ? cell + batch_count(&row->cells) : NULL;
  // With all the room made now, the bytes do not move while the fields are filled in.
  char *out = batch_reserve(into, row->cells.bytes.size);
  if (!out) return;
  int width = 0;
  for (;; cell++) {
    bool is_outside = cell != end && !x->places[cell->column];
    if (is_outside && (!xlsx_needs_column(x, cell) || means_null(x, cell))) continue;
    if (is_outside && r->has_fixed_columns) {
      xlsx_cell_name name = xlsx_name_cell(cell->column, row->number);
      reader_reject(into, first, header, FAIL_MALFORMED,
                    "cell %s lies outside the table's columns; the option range leaves it out, or "
                    "takes it in, and onError: 'skip' passes over such rows",
                    name.text);
      return;
    }
    if (is_outside && !xlsx_add_column(x, cell->column, XML_STRING(""), row->number)) return;
    for (; width < r->columns; width++)
      if (!batch_add(into, (value){.type = VALUE_NULL, .column = (uint16_t)width})) return;
    if (cell == end) break;
    if (means_null(x, cell)) continue;

    const uint16_t column = (uint16_t)(x->places[cell->column] - 1);
    value *field = batch_values(into) + first + column;
    if (field->type != VALUE_NULL) {
      xlsx_cell_name name = xlsx_name_cell(cell->column, row->number);
      reader_reject(into, first, header, FAIL_MALFORMED, "cell %s has two values", name.text);
      return;
    }
    *field = *cell;
    field->column = column;
    if (cell->type != VALUE_TEXT) continue;
    field->flags = flags_for_text(x, cell);
    field->bytes = out;
    if (cell->size) out = put_bytes(out, cell->bytes, cell->size);
  }
  buffer_commit(&into->bytes, out);
}

static const xlsx_row *take_data_row(xlsx_reader *x) {
  xlsx_pass *p = &x->pass;
  const xlsx_row *row;
  while ((row = take_row(x)) && p->rows_taken <= x->rows_above) {
    if (row->number != x->text.base.header_line) continue;
    p->last_line = row->number;
    add_losses(&p->errors, &row->errors);
    add_losses(&p->formulas, &row->formulas);
  }
  return row;
}

// Whether an empty row is to be stored before this one. No real sheet has a gap past its last row.
static bool follows_kept_gap(const xlsx_reader *x, const xlsx_row *row) {
  const int64_t last = x->pass.last_line;
  return x->options.empty_rows == GAPS_KEPT && last && row->number > last + 1 &&
         row->number <= XLSX_LAST_ROW;
}

static bool read_record(void *context, batch *into) {
  xlsx_reader *x = context;
  xlsx_pass *p = &x->pass;
  const xlsx_row *row = p->next_row ? p->next_row : take_data_row(x);
  if (!row) return false;
  xlsx_row blank;
  p->next_row = follows_kept_gap(x, row) ? row : NULL;
  if (p->next_row) {
    blank = (xlsx_row){.number = p->last_line + 1};
    row = &blank;
  }
  take_notes(x, row);
  if (row->number > p->last_line) p->last_line = row->number;
  record_mark start = record_mark_end(into);
  value header = value_integer(row->number);
  if (record_begin(into)) add_fields(x, row, into, &header);
  return record_finish(into, start, header, x->text.base.failure);
}

static bool rewind_sheet(reader *r) { return xlsx_sheet_rewind(&((xlsx_reader *)r)->sheet); }

static void losses_warn(const xlsx_losses *l, task *t, const char *code, const char *what,
                        const char *advice) {
  if (!l->count) return;
  xlsx_cell_name name = xlsx_name_cell(l->column, l->row);
  task_warn(t, code, l->row, "%s were read as NULL (%lld), first in %s%s", what,
            (long long)l->count, name.text, advice);
}

static void report(reader *r) {
  const xlsx_reader *x = (xlsx_reader *)r;
  const xlsx_pass *p = &x->pass;
  task *t = r->task;
  if (x->verdict == HEADER_DOUBTFUL)
    task_warn(t, "HEADER_DOUBTFUL", r->header_line,
              "the header holds numbers or dates; if it is data, header: false keeps it");
  if (x->verdict == HEADER_ABSENT)
    task_warn(t, "HEADER_ABSENT", r->header_line,
              "the first row looks like data, and was stored; header: true takes it for names");
  tally_warn(
      &x->titles, t, "TITLE_SKIPPED",
      "rows above the header were skipped as a title (%lld); the option skipRows overrides this");
  if (p->total_line && x->options.skip_footer == XLSX_GUESSED && !x->options.last_row)
    task_warn(
        t, "FOOTER_DOUBTFUL", p->total_line,
        "the rows from here on look like totals or notes; the option skipFooter leaves them out");
  tally_warn(&p->empty_rows, t, "EMPTY_ROWS_SKIPPED",
             "empty rows were skipped (%lld); the option emptyRows overrides this");
  losses_warn(&p->errors, t, "ERROR_CELLS", "cells with an error such as #N/A", "");
  losses_warn(&p->formulas, t, "FORMULAS_WITHOUT_RESULT", "formulas without a stored result",
              "; a spreadsheet program stores the results when it saves the workbook");
}

static void close_sheet(reader *r) {
  xlsx_reader *x = (xlsx_reader *)r;
  for (size_t i = 0; i < buffer_count(&x->queue, xlsx_row); i++)
    batch_free(&buffer_items(&x->queue, xlsx_row)[i].cells);
  buffer_free(&x->queue);
  xlsx_sheet_free(&x->sheet);
  text_reader_close(r);
}

const reader_format xlsx_format = {
    .size = sizeof(xlsx_reader),
    .open = open_sheet,
    .begin = begin,
    .read = read_record,
    .rewind = rewind_sheet,
    .report = report,
    .close = close_sheet,
};
