#include "statistics.h"

#include <math.h>

// Floating-point operations may not be reordered, so those loops keep this many results apart
// themselves, for the compiler to put side by side.
#define LANES 8

// Below these, no partial sum can overflow, whatever the order of the additions.
#define SAFE_REAL_SUM 0x1p1023
#define SAFE_INTEGER_SUM 0x1p62

// Splits a 64-bit integer into two parts that are both exact as doubles.
#define EXACT_SPLIT 16384

typedef struct summary {
  size_t count;
  value least, most, sum;
  double total;
  bool overflows;
} summary;

// Neumaier's summation, as SQLite's own: `error` collects what each addition drops, which Knuth's
// TwoSum finds without a branch.
ALWAYS_INLINE void add_compensated(double *sum, double *error, double x) {
  double next = *sum + x;
  double taken = next - *sum;
  *error += (*sum - (next - taken)) + (x - taken);
  *sum = next;
}

// Each of these is one pass without branches. A BLOB is too short for 32-bit samples to overflow.
#define INTEGER_LOOP(kind, T, bits)                                                                \
  ALWAYS_INLINE summary loop_##kind(samples s, bool is_swapped) {                                  \
    T least = sample_load_##kind(s.bytes, 0, is_swapped);                                          \
    T most = least;                                                                                \
    uint64_t sum = 0;                                                                              \
    for (size_t i = 0; i < s.count; i++) {                                                         \
      T x = sample_load_##kind(s.bytes, i, is_swapped);                                            \
      least = x < least ? x : least;                                                               \
      most = x > most ? x : most;                                                                  \
      sum += (uint64_t)x;                                                                          \
    }                                                                                              \
    return (summary){s.count,                                                                      \
                     value_integer(least),                                                         \
                     value_integer(most),                                                          \
                     value_integer((int64_t)sum),                                                  \
                     (double)(int64_t)sum,                                                         \
                     false};                                                                       \
  }

#define REAL_LOOP(kind, T, bits)                                                                   \
  ALWAYS_INLINE summary loop_##kind(samples s, bool is_swapped) {                                  \
    real_lanes l = empty_lanes();                                                                  \
    size_t i = 0;                                                                                  \
    for (; i + LANES <= s.count; i += LANES)                                                       \
      for (int lane = 0; lane < LANES; lane++)                                                     \
        add_real(&l, lane, sample_load_##kind(s.bytes, i + (size_t)lane, is_swapped));             \
    for (; i < s.count; i++) add_real(&l, 0, sample_load_##kind(s.bytes, i, is_swapped));          \
    return merge_lanes(&l);                                                                        \
  }

static value real_of(double x) { return (value){.type = VALUE_REAL, .real = x}; }

typedef struct real_lanes {
  double count[LANES], least[LANES], most[LANES], sum[LANES], error[LANES];
} real_lanes;

static real_lanes empty_lanes(void) {
  real_lanes l = {0};
  for (int lane = 0; lane < LANES; lane++) {
    l.least[lane] = INFINITY;
    l.most[lane] = -INFINITY;
  }
  return l;
}

// Leaves out NaN, the only value for which x == x is false, in a form that vectorises.
ALWAYS_INLINE void add_real(real_lanes *l, int lane, double x) {
  l->count[lane] += x == x ? 1.0 : 0.0;
  l->least[lane] = x < l->least[lane] ? x : l->least[lane];
  l->most[lane] = x > l->most[lane] ? x : l->most[lane];
  add_compensated(&l->sum[lane], &l->error[lane], x == x ? x : 0.0);
}

static summary merge_lanes(real_lanes *l) {
  for (int lane = 1; lane < LANES; lane++) {
    l->count[0] += l->count[lane];
    if (l->least[lane] < l->least[0]) l->least[0] = l->least[lane];
    if (l->most[lane] > l->most[0]) l->most[0] = l->most[lane];
    add_compensated(l->sum, l->error, l->sum[lane]);
    l->error[0] += l->error[lane];
  }
  double total = l->sum[0] + l->error[0];
  return (summary){
      (size_t)l->count[0], real_of(l->least[0]), real_of(l->most[0]), real_of(total), total, false};
}

INTEGER_KINDS(INTEGER_LOOP)
REAL_KINDS(REAL_LOOP)

// Near the end of a type's range the order of additions matters, so this keeps SQL's.
static void add_in_order(const samples *s, summary *found) {
  double sum = 0;
  double error = 0;
  int64_t running = 0;
  for (size_t i = 0; i < s->count; i++) {
    value v = samples_at(s, i);
    if (v.type == VALUE_REAL) {
      if (!isnan(v.real)) add_compensated(&sum, &error, v.real);
      continue;
    }
    found->overflows |=
        v.integer > 0 ? running > INT64_MAX - v.integer : running < INT64_MIN - v.integer;
    if (!found->overflows) running += v.integer;
    int64_t low_part = v.integer % EXACT_SPLIT;
    add_compensated(&sum, &error, (double)(v.integer - low_part));
    add_compensated(&sum, &error, (double)low_part);
  }
  found->total = isfinite(error) ? sum + error : sum;
  if (sample_is_real(s->type)) found->sum = real_of(found->total);
}

static summary summarise(const samples *s) {
#define LOOP_CASE(kind, T, bits)                                                                   \
  case SAMPLE_##kind: return s->type->is_swapped ? loop_##kind(*s, true) : loop_##kind(*s, false);
  if (!s->count) return (summary){0};
  switch (s->type->kind) { SAMPLE_KINDS(LOOP_CASE) }
  return (summary){0};
}

static double magnitude(value v) { return fabs(v.type == VALUE_REAL ? v.real : (double)v.integer); }

bool statistic_of(const samples *s, statistic which, value *result) {
  summary found = summarise(s);
  double reach = (magnitude(found.least) + magnitude(found.most)) * (double)found.count;
  bool needs_sum = which == STATISTIC_SUM || which == STATISTIC_AVG;
  double safe_sum = sample_is_real(s->type) ? SAFE_REAL_SUM : SAFE_INTEGER_SUM;
  if (needs_sum && reach >= safe_sum) add_in_order(s, &found);

  if (which == STATISTIC_COUNT) *result = value_integer((int64_t)found.count);
  else if (!found.count) *result = value_null();
  else if (which == STATISTIC_MIN) *result = found.least;
  else if (which == STATISTIC_MAX) *result = found.most;
  else if (which == STATISTIC_SUM) *result = found.sum;
  else *result = real_of(found.total / (double)found.count);
  return which != STATISTIC_SUM || !found.overflows;
}
