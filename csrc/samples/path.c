#include "path.h"

#include <math.h>

#include "coordinate.h"

#define SVG_LINE_BYTES 100
#define POINT_MAX (4 * COORDINATE_MAX) // Three coordinates and their separators.

ALWAYS_INLINE char *put_separator(path *p, char *out) {
  if (p->style != PATH_SVG) return p->points ? put_literal(out, " ") : out;
  if (p->points < 2) return p->points ? put_literal(out, " L ") : put_literal(out, "M ");
  if (p->text.size - p->line_start < SVG_LINE_BYTES) return put_literal(out, " ");
  p->line_start = p->text.size;
  return put_literal(out, "\nL ");
}

ALWAYS_INLINE bool add_point(path *p, double x, double y, double z) {
  if (!isfinite(x) || !isfinite(y) || !isfinite(z)) return true;
  char *out = buffer_reserve(&p->text, POINT_MAX);
  if (!out) return false;
  out = put_separator(p, out);
  out = coordinate_format(out, p->style == PATH_BLT_Y ? y : x);
  bool is_line = p->style <= PATH_TK3D; // The other styles are vectors of one coordinate.
  if (is_line) out = coordinate_format(put_literal(out, " "), y);
  if (p->style == PATH_TK3D) out = coordinate_format(put_literal(out, " "), z);
  buffer_commit(&p->text, out);
  p->points++;
  return p->text.size <= PATH_MAX_BYTES;
}

bool path_add(path *p, double x, double y, double z) { return add_point(p, x, y, z); }

bool path_add_samples(path *p, const samples *s, axis x, axis y, double z) {
  for (size_t i = 0; i < s->count; i++)
    if (!add_point(p, axis_apply(x, (double)i), axis_apply(y, samples_real_at(s, i)), z))
      return false;
  return true;
}
