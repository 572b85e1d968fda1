#include "records_reader.h"

#include "../../base/utf8.h"
#include "../entries.h"
#include "../input.h"
#include "../numeral.h"

// lib/io/records.ts has the same three lists.
enum { ENTRY_END, ENTRY_COLUMN, ENTRY_RECORD, ENTRY_REJECTION, ENTRY_BAD_TEXT };
enum { TAG_NULL, TAG_INTEGER, TAG_REAL, TAG_TEXT, TAG_UNTYPED, TAG_DECIMAL, TAG_BLOB };
static const failure_code rejection_codes[] = {FAIL_MALFORMED, FAIL_AMBIGUOUS, FAIL_WRONG_FORMAT};

typedef struct records_reader {
  reader base;
  entry_file file;
  // Of this pass.
  int columns_seen;
  tally bad_text;
} records_reader;

static const char *skip_all(const char *p, const char *characters) {
  return p + strspn(p, characters);
}

// A type goes into CREATE TABLE as it is, so it may only be words and then a size, as in
// DECIMAL(10, 2).
static bool is_type_name(const char *type, size_t size) {
  const char *p = type;
  while (is_letter(*p) || is_digit(*p) || *p == '_' || *p == ' ') p++;
  if (*p == '(') {
    p = skip_all(p + 1, "0123456789, ");
    if (*p != ')') return false;
    p++;
  }
  return p == type + size && (size == 0 || is_letter(*type));
}

// These four return false if the entry makes no sense. Any other failure is the reader's.

static bool read_column(records_reader *s, entry *e) {
  reader *r = &s->base;
  value name = entry_string(e);
  const char *name_end = name.bytes + name.size;
  bool has_type = e->p < e->end;
  value type = has_type ? entry_string(e) : value_null();
  if (e->is_damaged || utf8_find_invalid(name.bytes, name_end) < name_end) return false;
  int column = s->columns_seen++;
  if (column < r->columns) return true; // The pass before has added it.
  if (reader_add_column(r, name.bytes, name.size, 0) < 0 || !has_type) return true;
  r->types[column] = arena_copy(&r->memory, type.bytes, type.size);
  if (r->memory.failed) fail_memory(r->failure);
  return is_type_name(r->types[column], type.size);
}

static bool read_field(const records_reader *s, entry *e, batch *into) {
  uint64_t tag = entry_fixed(e, 1);
  uint64_t column = entry_number(e);
  if (tag > TAG_BLOB || column >= (uint64_t)s->columns_seen) return false;
  value field = {.type = VALUE_NULL, .column = (uint16_t)column};
  if (tag == TAG_INTEGER || tag == TAG_REAL) {
    field.type = tag == TAG_INTEGER ? VALUE_INTEGER : VALUE_REAL;
    field.integer = (int64_t)entry_fixed(e, sizeof field.integer); // Or the bits of `real`.
  }
  if (tag < TAG_TEXT) return batch_add(into, field);

  value content = entry_string(e);
  field.type = VALUE_TEXT;
  field.flags = tag == TAG_UNTYPED ? FIELD_UNTYPED : FIELD_LITERAL;
  if (tag == TAG_BLOB) field.type = VALUE_BLOB;
  if (tag == TAG_DECIMAL) {
    decimal d;
    if (!numeral_read(&d, &content, '.')) return false;
    field.type = VALUE_DECIMAL;
  }
  return batch_add_copy(into, field, content.bytes, content.size);
}

static bool read_fields(const records_reader *s, entry *e, batch *into) {
  for (int count = 0; e->p < e->end; count++)
    if (count == READER_MAX_COLUMNS || !read_field(s, e, into)) return false;
  return true;
}

static bool read_rejection(const records_reader *s, entry *e, batch *into, value *header) {
  uint64_t index = entry_number(e);
  value message = entry_string(e);
  if (index >= COUNT_OF(rejection_codes)) return false;
  // Not every code is one that an import can go on after.
  failure_code code = s->base.skips ? FAIL_MALFORMED : rejection_codes[index];
  reader_reject(into, batch_count(into), header, code, "%.*s", (int)message.size, message.bytes);
  return true;
}

// Gives the header a line if the entry is a record. False if the entry makes no sense.
static bool read_entry(records_reader *s, entry *e, batch *into, value *header) {
  if (e->kind == ENTRY_COLUMN) return read_column(s, e);
  int64_t line = (int64_t)entry_number(e);
  if (!line) return false;
  if (e->kind == ENTRY_BAD_TEXT) {
    tally_add(&s->bad_text, line);
    return true;
  }
  header->integer = line;
  if (e->kind == ENTRY_RECORD) return read_fields(s, e, into);
  return e->kind == ENTRY_REJECTION && read_rejection(s, e, into, header);
}

static bool read_record(void *context, batch *into) {
  records_reader *s = context;
  failure *f = &s->file.failure;
  entry e;
  while (!f->code && entry_file_next(&s->file, &e) && e.kind != ENTRY_END) {
    record_mark start = record_mark_end(into);
    value header = value_integer(0);
    bool is_read = record_begin(into) && read_entry(s, &e, into, &header);
    if (!is_read || e.is_damaged || e.p < e.end)
      fail(f, FAIL_MALFORMED, "the temporary file of records is damaged");
    if (record_finish(into, start, header, f)) return true;
  }
  return false;
}

static bool open_records(reader *r, const options *given) {
  entry_file *file = &((records_reader *)r)->file;
  r->failure = &file->failure;
  r->input = &file->input;
  return import_open_bytes(&file->input, r->task, given);
}

static bool begin(reader *r) {
  records_reader *s = (records_reader *)r;
  s->columns_seen = 0;
  s->bad_text = (tally){0};
  r->blobs = BLOBS_IN_BASE64;
  return true;
}

static bool rewind_records(reader *r) { return entry_file_rewind(&((records_reader *)r)->file); }

static void report(reader *r) {
  tally_warn(&((records_reader *)r)->bad_text, r->task, "INVALID_TEXT",
             "half a surrogate pair was stored as U+FFFD (%lld)");
}

static void close_records(reader *r) { entry_file_close(&((records_reader *)r)->file); }

const reader_format records_format = {
    .size = sizeof(records_reader),
    .open = open_records,
    .begin = begin,
    .read = read_record,
    .rewind = rewind_records,
    .report = report,
    .close = close_records,
};
