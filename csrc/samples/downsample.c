#include "downsample.h"

#include <assert.h>
#include <math.h>

static size_t bucket_start(size_t bucket, size_t buckets, size_t count) {
  return (size_t)((uint64_t)bucket * count / buckets);
}

// Min-max decimation: the lowest and the highest sample of each bucket, so that no peak is lost.
static size_t keep_extremes(const samples *s, size_t buckets, double *indexes) {
  size_t kept = 0;
  for (size_t bucket = 0; bucket < buckets; bucket++) {
    size_t start = bucket_start(bucket, buckets, s->count);
    size_t end = bucket_start(bucket + 1, buckets, s->count);
    assert(start < end);
    size_t lowest = start;
    size_t highest = start;
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = start; i < end; i++) {
      double y = samples_real_at(s, i);
      if (y < low) {
        low = y;
        lowest = i;
      }
      if (y > high) {
        high = y;
        highest = i;
      }
    }
    size_t first = lowest < highest ? lowest : highest;
    size_t last = lowest < highest ? highest : lowest;
    indexes[kept++] = (double)first;
    if (last != first) indexes[kept++] = (double)last;
  }
  return kept;
}

// Of the finite samples from `start` to before `end`; `fallback` if there is none.
static double mean(const samples *s, size_t start, size_t end, double fallback) {
  double sum = 0;
  double count = 0;
  for (size_t i = start; i < end; i++) {
    double y = samples_real_at(s, i);
    if (!isfinite(y)) continue;
    sum += y;
    count++;
  }
  return count ? sum / count : fallback;
}

// Steinarsson's Largest-Triangle-Three-Buckets: both ends, and from each bucket between them the
// sample that spans the largest triangle with the last one kept and the next bucket's mean.
static size_t keep_triangles(const samples *s, size_t points, double *indexes) {
  size_t buckets = points - 2;
  size_t inner = s->count - 2;
  double last_x = 0;
  double last_y = mean(s, 0, 1, 0);
  indexes[0] = 0;
  for (size_t bucket = 0; bucket < buckets; bucket++) {
    size_t start = 1 + bucket_start(bucket, buckets, inner);
    size_t end = 1 + bucket_start(bucket + 1, buckets, inner);
    assert(start < end);
    bool is_last = bucket + 1 == buckets;
    size_t next_end = is_last ? s->count : 1 + bucket_start(bucket + 2, buckets, inner);
    double next_x = (double)(end + next_end - 1) / 2;
    double next_y = mean(s, end, next_end, last_y);

    size_t best = start;
    double largest = -1;
    for (size_t i = start; i < end; i++) {
      double y = samples_real_at(s, i);
      // The cross product of two sides, which is twice the area.
      double area =
          fabs((last_x - next_x) * (y - last_y) - (last_x - (double)i) * (next_y - last_y));
      if (area > largest) {
        largest = area;
        best = i;
      }
    }
    indexes[bucket + 1] = (double)best;
    last_x = (double)best;
    last_y = mean(s, best, best + 1, last_y);
  }
  indexes[points - 1] = (double)(s->count - 1);
  return points;
}

size_t downsample(const samples *s, downsample_method method, size_t points, double *indexes) {
  assert(points >= 2);
  if (s->count <= points) {
    for (size_t i = 0; i < s->count; i++) indexes[i] = (double)i;
    return s->count;
  }
  if (method == DOWNSAMPLE_LTTB) return keep_triangles(s, points, indexes);
  return keep_extremes(s, points / 2, indexes);
}
