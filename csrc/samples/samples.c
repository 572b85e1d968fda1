#include "samples.h"

#include <assert.h>
#include <math.h>

#define BOTH_ORDERS(X, name, kind, size)                                                           \
  X(name "_le", kind, size, HOST_IS_BIG_ENDIAN)                                                    \
  X(name "_be", kind, size, !HOST_IS_BIG_ENDIAN)
#define TYPES(X)                                                                                   \
  X("char", I8, 1, false)                                                                          \
  X("uchar", U8, 1, false)                                                                         \
  BOTH_ORDERS(X, "short", I16, 2)                                                                  \
  BOTH_ORDERS(X, "ushort", U16, 2)                                                                 \
  BOTH_ORDERS(X, "int", I32, 4)                                                                    \
  BOTH_ORDERS(X, "uint", U32, 4)                                                                   \
  BOTH_ORDERS(X, "bigint", I64, 8)                                                                 \
  X("float", F32, 4, false)                                                                        \
  BOTH_ORDERS(X, "float", F32, 4)                                                                  \
  X("double", F64, 8, false)                                                                       \
  BOTH_ORDERS(X, "double", F64, 8)

#define TYPE_NAME(name, kind, size, is_swapped) " " name
const char sample_type_names[] = "the types are" TYPES(TYPE_NAME);

static char lower_case(char c) { return c >= 'A' && c <= 'Z' ? (char)(c - 'A' + 'a') : c; }

static bool is_named(const sample_type *type, const char *name) {
  size_t i = 0;
  while (type->name[i] && type->name[i] == lower_case(name[i])) i++;
  return !type->name[i] && !name[i];
}

const sample_type *sample_type_named(const char *name) {
#define TYPE_ENTRY(name, kind, size, is_swapped) {name, SAMPLE_##kind, size, is_swapped},
  static const sample_type types[] = {TYPES(TYPE_ENTRY)};
  if (!name || !*name) return types;
  for (const sample_type *type = types; type < types + COUNT_OF(types); type++)
    if (is_named(type, name)) return type;
  return NULL;
}

value samples_at(const samples *s, size_t i) {
  if (sample_is_real(s->type)) return (value){.type = VALUE_REAL, .real = samples_real_at(s, i)};
  return (value){.type = VALUE_INTEGER, .integer = samples_integer_at(s, i)};
}

double samples_real_at(const samples *s, size_t i) {
#define REAL_CASE(kind, T, bits)                                                                   \
  case SAMPLE_##kind: return (double)sample_load_##kind(s->bytes, i, s->type->is_swapped);
  assert(i < s->count);
  switch (s->type->kind) { SAMPLE_KINDS(REAL_CASE) }
  return NAN;
}

void samples_copy_native(const samples *s, void *out) {
#define COPY_CASE(kind, T, bits)                                                                   \
  case SAMPLE_##kind:                                                                              \
    for (size_t i = 0; i < from.count; i++)                                                        \
      ((T *)out)[i] = sample_load_##kind(from.bytes, i, true);                                     \
    break;
  const samples from = *s; // A copy that `out` cannot alias, so that the loops vectorise.
  if (from.type->is_swapped) {
    switch (from.type->kind) { SAMPLE_KINDS(COPY_CASE) }
  } else if (from.count) {
    memcpy(out, from.bytes, from.count * from.type->size);
  }
}

static bool fits_int64(double x) { return x >= -0x1p63 && x < 0x1p63 && x == (double)(int64_t)x; }

bool sample_store(const sample_type *type, value v, char *out) {
  assert(v.type == VALUE_INTEGER || v.type == VALUE_REAL);
  double real = v.type == VALUE_REAL ? v.real : (double)v.integer;
  bool is_whole = v.type == VALUE_INTEGER || fits_int64(real);
  int64_t integer = 0;
  if (v.type == VALUE_INTEGER) integer = v.integer;
  else if (is_whole) integer = (int64_t)real;
  char native[sizeof(double)];
#define STORE_INTEGER(kind, T, bits)                                                               \
  case SAMPLE_##kind:                                                                              \
    if (!is_whole || (T)integer != integer) return false;                                          \
    memcpy(native, &(T){(T)integer}, sizeof(T));                                                   \
    break;
  switch (type->kind) {
    INTEGER_KINDS(STORE_INTEGER)
  case SAMPLE_F32:
    if (isfinite(real) && isinf((float)real)) return false;
    memcpy(native, &(float){(float)real}, sizeof(float));
    break;
  default: memcpy(native, &real, sizeof real);
  }
  for (int i = 0; i < type->size; i++) out[i] = native[type->is_swapped ? type->size - 1 - i : i];
  return true;
}
