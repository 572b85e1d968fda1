#include "translated.h"

#include "../../base/number.h"
#include "record.h"

enum { ENTRY_END, ENTRY_STATEMENT, ENTRY_ROWS, ENTRY_SKIP, ENTRY_ROW };
enum { TAG_NULL, TAG_TEXT, TAG_BLOB, TAG_NUMBER, TAG_REAL };

#define COUNT_BYTES 6 // Also of a line.
#define COLUMNS_BYTES 2
#define SIZE_BYTES 4
#define PLAN_FLAGS (RECORD_KEEPS_OLDER | RECORD_UNCOUNTED | RECORD_REPLACES)

static bool refuse_damage(translated *dump) {
  return fail(&dump->rows.failure, FAIL_MALFORMED, "the temporary file of the dump is damaged");
}

// Adds the rest of the entry as a record's text.
static bool add_sql(batch *into, const entry *e) {
  size_t size = (size_t)(e->end - e->p);
  if (!size || memchr(e->p, 0, size)) return false;
  char *out = batch_reserve(into, size + 1);
  if (!out) return false;
  out = put_bytes(out, e->p, size);
  *out++ = '\0';
  return batch_add_written(into, (value){.type = VALUE_TEXT}, out);
}

static bool add_number(batch *into, const char *start, const char *end) {
  decimal d;
  if (decimal_scan(&d, start, end, '.') != end) return false;
  value number = {.type = VALUE_INTEGER};
  if (!decimal_to_integer(&d, &number.integer))
    number = (value){.type = VALUE_REAL, .real = decimal_to_real(&d)};
  return batch_add(into, number);
}

static bool add_value(batch *into, entry *row) {
  uint64_t tag = entry_fixed(row, 1);
  if (tag == TAG_NULL) return batch_add(into, value_null());
  uint64_t size = entry_fixed(row, SIZE_BYTES);
  if (tag > TAG_REAL || !entry_has(row, size)) return false;
  if (tag == TAG_REAL) {
    value real = {.type = VALUE_REAL};
    real.integer = (int64_t)entry_fixed(row, sizeof real.real);
    return size == sizeof real.real && batch_add(into, real);
  }
  const char *start = row->p;
  row->p += size;
  if (tag == TAG_NUMBER) return add_number(into, start, row->p);
  value content = {.type = tag == TAG_TEXT ? VALUE_TEXT : VALUE_BLOB};
  return batch_add_copy(into, content, start, (size_t)size);
}

// The records of a run share one copy of its head in each batch.
static bool add_head(translated *dump, batch *into, value *header) {
  size_t index = batch_count(into);
  bool is_first_of_batch = index == 1;
  if (dump->head_index && !is_first_of_batch) {
    header->flags |= RECORD_SAME_HEAD;
    return batch_add(into, batch_values(into)[dump->head_index]);
  }
  dump->head_index = index;
  return add_sql(into, &dump->head);
}

static bool take_row(translated *dump, entry *row) {
  return entry_file_next(&dump->rows, row) && row->kind == ENTRY_ROW;
}

static bool read_row(translated *dump, batch *into, value *header) {
  entry row;
  if (!take_row(dump, &row)) return false;
  dump->rows_left--;
  header->integer = (int64_t)entry_fixed(&row, COUNT_BYTES);
  header->flags = RECORD_INSERT | dump->flags;
  header->column = dump->columns;
  if (!header->integer || !add_head(dump, into, header)) return false;
  for (int i = 0; i < dump->columns; i++)
    if (!add_value(into, &row)) return false;
  return !row.is_damaged && row.p == row.end;
}

static bool skip_rows(translated *dump, uint64_t count) {
  entry row;
  for (; count > 0; count--)
    if (!take_row(dump, &row)) return false;
  return true;
}

// Gives the header a line if the step is a statement. False if it makes no sense.
static bool read_step(translated *dump, entry *step, batch *into, value *header) {
  uint8_t flags = (uint8_t)entry_fixed(step, 1);
  uint64_t number = entry_fixed(step, COUNT_BYTES);
  if (!number || (flags & ~PLAN_FLAGS)) return false;
  if (step->kind == ENTRY_SKIP) return step->p == step->end && skip_rows(dump, number);
  if (step->kind == ENTRY_STATEMENT) {
    header->integer = (int64_t)number;
    header->flags = flags;
    return add_sql(into, step);
  }
  dump->columns = (uint16_t)entry_fixed(step, COLUMNS_BYTES);
  dump->rows_left = number;
  dump->flags = flags;
  dump->head = *step;
  dump->head_index = 0;
  return step->kind == ENTRY_ROWS && dump->columns > 0;
}

// False at the end of the plan, where the rows must end too, and on failure.
static bool take_step(translated *dump, entry *step) {
  if (!entry_file_next(&dump->plan, step))
    return fail_with(&dump->rows.failure, &dump->plan.failure);
  if (step->kind != ENTRY_END) return true;
  entry last;
  if (entry_file_next(&dump->rows, &last) && last.kind != ENTRY_END) refuse_damage(dump);
  return false;
}

static bool produce(void *context, batch *into) {
  translated *dump = context;
  failure *f = &dump->rows.failure;
  while (!f->code) {
    entry step = {0};
    bool is_row = dump->rows_left > 0;
    if (!is_row && !take_step(dump, &step)) return false;
    record_mark start = record_mark_end(into);
    value header = value_integer(0);
    bool is_read = record_begin(into) &&
                   (is_row ? read_row(dump, into, &header) : read_step(dump, &step, into, &header));
    if (!is_read && !f->code) refuse_damage(dump);
    if (record_finish(into, start, header, f)) return true;
  }
  return false;
}

feed translated_feed(translated *dump) {
  return (feed){.produce = produce,
                .context = dump,
                .failure = &dump->rows.failure,
                .input = &dump->rows.input};
}

bool translated_rewind(translated *dump, failure *f) {
  dump->rows_left = 0;
  if (!entry_file_rewind(&dump->plan)) return fail_with(f, &dump->plan.failure);
  return entry_file_rewind(&dump->rows) || fail_with(f, &dump->rows.failure);
}

void translated_close(translated *dump) {
  entry_file_close(&dump->plan);
  entry_file_close(&dump->rows);
}
