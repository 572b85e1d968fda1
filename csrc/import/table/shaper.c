#include "shaper.h"

#include "selection.h"

// Why a column of the input has no place in the row.
enum {
  PLACE_GENERATED = -1, // The table computes that column itself.
  PLACE_UNKNOWN = -2,   // The table has no such column.
  PLACE_UNWANTED = -3,  // The options leave it out.
};

#define EXTRA_ADVICE "the option extraColumns can ignore or add it"

// The place of one of the target's columns, which is given one if it has none yet.
static int place_for(shaper *s, int column) {
  for (int place = 0; place < s->width; place++)
    if (s->columns[place] == column) return place;
  assert(s->width < READER_MAX_COLUMNS);
  s->columns[s->width] = column;
  return s->width++;
}

static int find_place(shaper *s, int input) {
  const table_options *o = s->target->options;
  if (selection_rank(o, s->reader, input) == NOT_SELECTED) return PLACE_UNWANTED;
  int column = target_column_for(s->target, s->reader, input);
  if (column < 0) return o->extra_columns == EXTRA_IGNORED ? PLACE_UNWANTED : PLACE_UNKNOWN;
  if (s->target->columns[column].is_generated) return PLACE_GENERATED;
  return place_for(s, column);
}

static void map_new_columns(shaper *s) {
  for (; s->mapped < s->reader->columns; s->mapped++) {
    int place = find_place(s, s->mapped);
    s->places[s->mapped] = place;
    if (place >= 0) convert_plan(&s->converter, s->mapped, &s->target->columns[s->columns[place]]);
  }
}

static bool refuse_unknown(const shaper *s, int input) {
  const target *to = s->target;
  const char *name = selection_name(to->options, s->reader, input);
  failure *f = &to->task->failure;
  if (s->reader->is_positional)
    fail_at(f, FAIL_NO_SUCH_COLUMN, s->reader->header_line,
            "the rows have %d fields, which is too many for %s", s->reader->columns, to->name);
  else
    fail_at(f, FAIL_NO_SUCH_COLUMN, s->reader->header_line, "%s has no column \"%.200s\"", to->name,
            name);
  for (int i = 0; i < to->count && strlen(f->message) < sizeof f->message / 2; i++)
    failure_append(f, "%s%s", i ? ", " : "; its columns are ", to->names[i]);
  if (to->options->extra_columns == EXTRA_FAILS)
    failure_append(f, "; " EXTRA_ADVICE ", and rename can match it");
  return false;
}

// For fixed columns: each must mean a column of the table, and no two the same.
static bool check_header(shaper *s) {
  const reader *r = s->reader;
  const target *to = s->target;
  s->is_in_order = true;
  for (int i = 0; i < r->columns; i++) {
    int place = s->places[i];
    if (place != i) s->is_in_order = false;
    // A spreadsheet may add columns without a name, which are fine while they are empty.
    if (place == PLACE_UNKNOWN && *r->names[i]) return refuse_unknown(s, i);
    if (place < 0) continue;
    for (int other = 0; other < i; other++)
      if (s->places[other] == place)
        return fail_at(&to->task->failure, FAIL_AMBIGUOUS, r->header_line,
                       "columns %d and %d of the header both mean \"%s\"", other + 1, i + 1,
                       to->names[s->columns[place]]);
  }
  return true;
}

bool shaper_begin(shaper *s, reader *r, const target *to, const survey *found) {
  s->reader = r;
  s->target = to;
  s->survey = found;
  if (!convert_begin(&s->converter, found, to)) return false;
  if (!r->has_fixed_columns) {
    // Any record may bring a new name, so all of the table's columns need a place from the start.
    for (int i = 0; i < to->count; i++)
      if (!to->columns[i].is_generated) place_for(s, i);
  }
  map_new_columns(s);
  if (r->has_fixed_columns && !check_header(s)) return false;
  if (!s->width && r->columns) return refuse_unknown(s, 0);
  return true;
}

// Replaces the fields from `first` on with one value for each place, or rejects the record.
static void reorder(shaper *s, batch *into, size_t first, value *header) {
  for (int place = 0; place < s->width; place++)
    s->row[place] = (value){.type = VALUE_NULL, .flags = FIELD_ABSENT};
  const value *end = batch_values(into) + batch_count(into);
  for (const value *v = batch_values(into) + first; v < end; v++) {
    assert(v->column < s->mapped);
    int place = s->places[v->column];
    const char *name = s->reader->names[v->column];
    if (place == PLACE_UNWANTED) continue;
    if (place == PLACE_GENERATED) {
      tally_add(&s->generated, header->integer);
    } else if (place == PLACE_UNKNOWN) {
      if (!*name && v->type == VALUE_NULL) continue;
      reader_reject(into, first, header, FAIL_NO_SUCH_COLUMN,
                    "%.200s has no column \"%.200s\"; " EXTRA_ADVICE, s->target->name,
                    selection_name(s->target->options, s->reader, v->column));
      return;
    } else if (s->row[place].flags & FIELD_ABSENT) {
      s->row[place] = *v;
    } else {
      reader_reject(into, first, header, FAIL_MALFORMED, "the row has two values for \"%.200s\"",
                    name);
      return;
    }
  }
  into->values.size = first * sizeof(value);
  buffer_append(&into->values, s->row, sizeof(value) * (size_t)s->width);
}

// Converts the row that starts at `first` for its columns, or rejects it.
static void convert_row(shaper *s, batch *into, size_t first, value *header) {
  assert(batch_count(into) - first == (size_t)s->width);
  for (int place = 0; place < s->width && !batch_failed(into); place++) {
    size_t index = first + (size_t)place;
    if (!convert_is_needed(&s->converter, batch_values(into) + index)) continue;
    if (convert_field(&s->converter, into, index, header->integer)) continue;
    const value *v = batch_values(into) + index;
    reader_reject(
        into, first, header, FAIL_AMBIGUOUS,
        "the dot of %.*s in \"%.200s\" may separate thousands; set the option thousands, or "
        "the option decimal",
        (int)v->size, v->bytes, s->target->names[s->columns[place]]);
    return;
  }
}

static bool read_row(void *context, batch *into) {
  shaper *s = context;
  reader *r = s->reader;
  record_mark start = record_mark_end(into);
  if (!r->format->read(r, into)) return false;
  value header = batch_values(into)[start.header];
  if (header.flags) return true;
  size_t first = start.header + 1;
  if (!s->is_in_order) {
    map_new_columns(s);
    reorder(s, into, first, &header);
  }
  if (!header.flags && !batch_failed(into)) convert_row(s, into, first, &header);
  if (s->converter.needs_survey) header.integer = 0; // This ends the feed.
  return record_finish(into, start, header, r->failure);
}

feed shaper_feed(shaper *s) {
  feed rows = reader_feed(s->reader);
  rows.produce = read_row;
  rows.context = s;
  return rows;
}

// Where any record may bring a name, only the end shows that all were left out.
static void check_any_is_stored(const shaper *s) {
  for (int input = 0; input < s->mapped; input++)
    if (s->places[input] != PLACE_UNWANTED) return;
  task *t = s->target->task;
  if (s->mapped)
    fail(&t->failure, FAIL_NO_SUCH_COLUMN,
         "no column of the input, such as \"%.200s\", is to be stored in %s; see the options "
         "columns and rename",
         s->reader->names[0], s->target->name);
}

void shaper_report(const shaper *s) {
  check_any_is_stored(s);
  convert_report(&s->converter, s->target->task);
  tally_warn(&s->generated, s->target->task, "GENERATED_IGNORED",
             "values for generated columns were ignored (%lld)");
}
