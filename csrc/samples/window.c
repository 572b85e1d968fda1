#include "window.h"

#include <math.h>

window window_whole(void) { return (window){-INFINITY, INFINITY}; }

char window_operator(int constraint) {
  switch (constraint) {
  case SQLITE_INDEX_CONSTRAINT_EQ: return '=';
  case SQLITE_INDEX_CONSTRAINT_LT: return '<';
  case SQLITE_INDEX_CONSTRAINT_LE: return '[';
  case SQLITE_INDEX_CONSTRAINT_GT: return '>';
  case SQLITE_INDEX_CONSTRAINT_GE: return ']';
  default: return 0;
  }
}

void window_narrow(window *w, char op, sqlite3_value *bound) {
  // Text would have to be converted, which changes SQLite's own copy of it.
  if (sqlite3_value_type(bound) > SQLITE_FLOAT) return;
  double x = sqlite3_value_double(bound);
  if (strchr("=>]", op) && x > w->least) w->least = x;
  if (strchr("=<[", op) && x < w->most) w->most = x;
}

// The first index at which sign * x is above `bound`, or is `bound` itself if that is included. It
// bisects with the very formula that gives x, because inverting that would round differently.
static int64_t first_past(axis x, double sign, double bound, bool is_included, int64_t low,
                          int64_t high) {
  while (low < high) {
    int64_t middle = low + (high - low) / 2;
    double at = sign * axis_apply(x, (double)middle);
    if (at > bound || (is_included && at == bound)) high = middle;
    else low = middle + 1;
  }
  return low;
}

void window_apply(window w, axis x, int64_t *start, int64_t *end) {
  bool is_whole = w.least == -INFINITY && w.most == INFINITY;
  if (is_whole || !isfinite(x.scale) || !isfinite(x.offset)) return;
  // Where x falls, -x rises, and the window is mirrored with it.
  double sign = 1;
  if (x.scale < 0) {
    sign = -1;
    w = (window){-w.most, -w.least};
  }
  *start = first_past(x, sign, w.least, true, *start, *end);
  *end = first_past(x, sign, w.most, false, *start, *end);
}
