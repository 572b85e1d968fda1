#include "profile.h"

#include <math.h>

#include "../../base/utf8.h"
#include "moment.h"
#include "numeric_dates.h"
#include "values.h"

#define ROWS_PER_CHECK 1024
#define LONGEST_NUMBER 24    // As text: -2.2250738585072014e-308
#define LONGEST_KEY_SHOWN 80 // In a message, in bytes.
#define LARGEST_EXACT_INTEGER ((int64_t)1 << 53)

static void raise_to(int *most, int n) {
  if (n > *most) *most = n;
}

static void count_digits(profile *p, const value *v) {
  char text[NUMBER_MAX];
  decimal d;
  decimal_scan(&d, text, put_number(text, v), '.');
  if (!d.digits) return;
  // The number is digits * 10^exponent. Trailing zeros need no place after the point.
  while (d.digits % 10 == 0) {
    d.digits /= 10;
    d.exponent++;
  }
  raise_to(&p->fraction_digits, -d.exponent);
  int length = 0;
  for (; d.digits; d.digits /= 10) length++;
  raise_to(&p->whole_digits, length + d.exponent);
}

static void add_length(profile *p, int64_t characters, int64_t bytes) {
  if (characters > p->characters) p->characters = characters;
  if (bytes > p->bytes) p->bytes = bytes;
}

static void add_text(column *c, const value *v) {
  profile *p = &c->profile;
  // Text with no more bytes than the longest has characters cannot be longer.
  int64_t characters = 0;
  if (v->size > p->characters) characters = (int64_t)utf8_count_characters(v->bytes, v->size);
  add_length(p, characters, v->size);
  p->has_empty_text |= !v->size;
  moment m = class_is_moment(c->wanted.class) ? moment_read(v) : (moment){.class = CLASS_TEXT};
  p->forms |= BIT(m.class);
  raise_to(&p->fraction_digits, m.fraction_digits);
}

static void add_number(column *c, const value *v) {
  profile *p = &c->profile;
  if (v->type == VALUE_REAL) p->has_infinity |= isinf(v->real) != 0;
  else {
    p->exceeds_boolean |= v->integer < 0 || v->integer > 1;
    p->exceeds_double |= v->integer < -LARGEST_EXACT_INTEGER || v->integer > LARGEST_EXACT_INTEGER;
  }
  add_length(p, LONGEST_NUMBER, LONGEST_NUMBER);
  if (c->wanted.class == CLASS_DECIMAL) count_digits(p, v);
  if (column_wants_dates(c)) numeric_dates_add(c, v);
}

void profile_add(column *c, const value *v) {
  c->profile.types |= BIT(v->type);
  if (v->type == VALUE_TEXT) add_text(c, v);
  else if (v->type == VALUE_BLOB) add_length(&c->profile, v->size, v->size);
  else if (v->type != VALUE_NULL) add_number(c, v);
}

static const char *describe_row(transfer *x, const table *t, sqlite3_stmt *row, int64_t number) {
  buffer text = {0};
  FOR_EACH_COLUMN (c, t) {
    value v;
    if (!c->key_position || !query_read_value(sqlite3_column_value(row, (int)(c - t->columns)), &v))
      continue;
    if (v.type == VALUE_INTEGER)
      buffer_format(&text, "%s%s = %lld", text.size ? ", " : " (", c->name, (long long)v.integer);
    else if (v.type == VALUE_TEXT && v.size <= LONGEST_KEY_SHOWN && utf8_is_valid(v.bytes, v.size))
      buffer_format(&text, "%s%s = %Q", text.size ? ", " : " (", c->name, v.bytes);
  }
  if (text.size) buffer_append_text(&text, ")");
  return transfer_format(x, "row %lld%s", (long long)number, arena_take(&x->task->memory, &text));
}

// Text that is refused may still do as bytes, if the column turns out to be one of BLOBs.
static void check_value(transfer *x, const table *t, column *c, value v, sqlite3_stmt *row,
                        int64_t number) {
  const char *fault = value_fault(x, &v);
  if (!fault) return;
  if (v.type == VALUE_TEXT) v.type = VALUE_BLOB;
  bool refuses_bytes = x->dialect->value_fault(&v) != NULL;
  // The first refusal stands, unless this one rules out a BLOB too and that one did not.
  bool is_graver = refuses_bytes && !c->profile.refuses_bytes;
  if (c->profile.refusal && !is_graver) return;
  c->profile.refuses_bytes = refuses_bytes;
  c->profile.refusal =
      transfer_format(x, "%s cannot take %s: table %s, column %s, %s", x->dialect->title, fault,
                      t->name, c->name, describe_row(x, t, row, number));
}

void profile_table(transfer *x, table *t) {
  sqlite3_stmt *row =
      private_copy_prepare(&x->exporter->copy, x->task, model_rows_query(x, t), NULL);
  for (int64_t number = 1; query_step(x->task, row); number++) {
    int64_t width = 0;
    FOR_EACH_COLUMN (c, t) {
      value v;
      if (!query_read_value(sqlite3_column_value(row, (int)(c - t->columns)), &v)) {
        fail_memory(&x->task->failure);
        break;
      }
      width += v.size;
      profile_add(c, &v);
      if (x->has_data) check_value(x, t, c, v, row, number);
    }
    if (width > t->widest_row) t->widest_row = width;
    if (number % ROWS_PER_CHECK == 0 || width > BATCH_BYTES) task_continue(x->task);
  }
  private_copy_check(&x->exporter->copy, x->task, row);
  sqlite3_finalize(row);
}
