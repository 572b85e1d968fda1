#include <math.h>

#include "functions.h"
#include "statistics.h"

static const sample_type *type_argument(sqlite3_context *context, int argc, sqlite3_value **argv) {
  const char *name = argc > 1 ? (const char *)sqlite3_value_text(argv[1]) : "";
  const sample_type *type = sample_type_named(name);
  if (!name && sqlite3_value_type(argv[1]) != SQLITE_NULL) {
    sqlite3_result_error_nomem(context);
    return NULL;
  }
  if (!type) module_raise(context, "bad type name %.40Q; %s", name, sample_type_names);
  return type;
}

bool samples_from_arguments(sqlite3_context *context, int argc, sqlite3_value **argv, samples *s) {
  value data;
  if (!argc) {
    module_raise(context, "need at least 1 argument");
    return false;
  }
  const sample_type *type = type_argument(context, argc, argv);
  if (!type || !module_read_bytes(context, argv[0], &data)) return false;
  *s = samples_in(type, data.bytes, data.size);
  return true;
}

void samples_statistic(sqlite3_context *context, int argc, sqlite3_value **argv) {
  samples s;
  value result;
  if (!samples_from_arguments(context, argc, argv, &s)) return;
  if (statistic_of(&s, (statistic)module_variant(context), &result))
    module_result(context, &result, SQLITE_STATIC);
  else module_raise(context, "integer overflow");
}

typedef struct packing {
  const sample_type *type;
  buffer bytes;
} packing;

// Writes one sample, or raises an error and returns false. NULL counts as NaN.
static bool pack_value(sqlite3_context *context, const sample_type *type, sqlite3_value *from,
                       char *out) {
  int storage = sqlite3_value_numeric_type(from);
  if (storage == SQLITE_TEXT || storage == SQLITE_BLOB) {
    module_raise(context, "samples_pack: a value is not a number");
    return false;
  }
  value v = {.type = VALUE_REAL, .real = NAN};
  if (storage == SQLITE_INTEGER) v = value_integer(sqlite3_value_int64(from));
  if (storage == SQLITE_FLOAT) v.real = sqlite3_value_double(from);
  if (sample_store(type, v, out)) return true;
  const char *text = storage == SQLITE_NULL ? "NULL" : (const char *)sqlite3_value_text(from);
  module_raise(context, "samples_pack: %s is out of range for %s", text, type->name);
  return false;
}

void samples_pack_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
  const sample_type *type = type_argument(context, argc, argv);
  if (!type) return;
  packing *p = sqlite3_aggregate_context(context, sizeof *p);
  char *out = p ? buffer_reserve(&p->bytes, type->size) : NULL;
  if (!out) {
    sqlite3_result_error_nomem(context);
    return;
  }
  if (p->type && p->type != type) {
    module_raise(context, "samples_pack: the type changes from %s to %s", p->type->name,
                 type->name);
    return;
  }
  if (!pack_value(context, type, argv[0], out)) return;
  p->bytes.size += type->size;
  if (p->bytes.size > INT32_MAX) sqlite3_result_error_toobig(context);
  else p->type = type;
}

void samples_pack_finish(sqlite3_context *context) {
  packing *p = sqlite3_aggregate_context(context, 0);
  if (p) module_result_buffer(context, &p->bytes, VALUE_BLOB);
}

// Clamps an offset or a length to far more than any BLOB holds, so that sums cannot overflow.
static int64_t bounded(sqlite3_value *v) {
  const int64_t bound = INT64_C(1) << 40;
  int64_t n = sqlite3_value_int64(v);
  if (n > bound) return bound;
  return n < -bound ? -bound : n;
}

// subblob(data, start, length, size, skip) takes `size` bytes, leaves out `skip`, and so on.
void subblob(sqlite3_context *context, int argc, sqlite3_value **argv) {
  if (argc < 3) {
    module_raise(context, "need at least 1 argument");
    return;
  }
  value data;
  if (!module_read_bytes(context, argv[0], &data)) return;
  int64_t end = data.size;
  int64_t start = bounded(argv[1]);
  int64_t length = bounded(argv[2]);
  int64_t size = argc > 3 ? bounded(argv[3]) : 1;
  int64_t skip = argc > 4 ? bounded(argv[4]) : 0;

  // As in substr(), the first byte is 1, the last is -1, and places before the first use up length.
  if (start > 0) start--;
  else if (start < 0) start += end;
  if (start < 0) {
    length += start;
    start = 0;
  }
  if (length > end - start) length = end - start;
  if (length < 1 || size < 1 || skip < 0) return;
  if (!skip) size = length;

  buffer taken = {0};
  char *out = buffer_reserve(&taken, (size_t)length);
  while (out && length > 0 && start < end) {
    int64_t count = size < length ? size : length;
    if (count > end - start) count = end - start;
    out = put_bytes(out, data.bytes + start, (size_t)count);
    start += size + skip;
    length -= size;
  }
  if (out) buffer_commit(&taken, out);
  module_result_buffer(context, &taken, VALUE_BLOB);
}

// SQLite keeps data that is attached to a constant argument for the length of one execution.
void rownumber(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  (void)argv;
  int64_t *count = sqlite3_get_auxdata(context, 0);
  if (count) {
    ++*count;
    sqlite3_result_int64(context, *count);
    return;
  }
  count = sqlite3_malloc(sizeof *count);
  if (!count) {
    sqlite3_result_error_nomem(context);
    return;
  }
  *count = 0;
  sqlite3_result_int64(context, 0);
  sqlite3_set_auxdata(context, 0, count, sqlite3_free);
}
