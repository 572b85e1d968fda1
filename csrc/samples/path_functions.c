#include "functions.h"
#include "path.h"

// The arguments are (data, type) or (x, y), and then these. An axis is a scale and an offset.
enum { ARG_X_AXIS = 2, ARG_Y_AXIS = 4, ARG_Z = 6, ARG_Z_AXIS };

static void return_path(sqlite3_context *context, path *p) {
  if (p->text.size > PATH_MAX_BYTES) sqlite3_result_error_toobig(context);
  else if (p->text.failed || !path_is_null(p)) module_result_buffer(context, &p->text, VALUE_TEXT);
  buffer_free(&p->text);
}

static bool is_number(sqlite3_value *v) { return sqlite3_value_type(v) <= SQLITE_FLOAT; }

// The scalar functions convert text to a number, and the aggregates leave it out.
static double number_at(int argc, sqlite3_value **argv, int i, bool converts, double fallback) {
  if (i >= argc) return fallback;
  bool is_given = is_number(argv[i]) || (converts && sqlite3_value_bytes(argv[i]) > 0);
  return is_given ? sqlite3_value_double(argv[i]) : fallback;
}

static axis axis_at(int argc, sqlite3_value **argv, int i, bool converts) {
  return (axis){number_at(argc, argv, i, converts, 1), number_at(argc, argv, i + 1, converts, 0)};
}

static double depth(const path *p, int argc, sqlite3_value **argv, bool converts) {
  if (p->style != PATH_TK3D) return 0;
  double z = number_at(argc, argv, ARG_Z, true, 0);
  return axis_apply(axis_at(argc, argv, ARG_Z_AXIS, converts), z);
}

void path_from_blob(sqlite3_context *context, int argc, sqlite3_value **argv) {
  path p = {.style = (path_style)module_variant(context)};
  samples s;
  if (!samples_from_arguments(context, argc, argv, &s)) return;
  axis x = axis_at(argc, argv, ARG_X_AXIS, true);
  axis y = axis_at(argc, argv, ARG_Y_AXIS, true);
  path_add_samples(&p, &s, x, y, depth(&p, argc, argv, true));
  return_path(context, &p);
}

void path_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
  path_style style = (path_style)module_variant(context);
  int coordinates = style == PATH_BLT_Y ? 1 : 2;
  if (argc < coordinates) return;
  path *p = sqlite3_aggregate_context(context, sizeof *p);
  if (!p) {
    sqlite3_result_error_nomem(context);
    return;
  }
  p->style = style;
  if (!is_number(argv[0]) || !is_number(argv[coordinates - 1])) return;
  // The first axis follows the coordinates, of which a vector has only one.
  double x = axis_apply(axis_at(argc, argv, coordinates, false), sqlite3_value_double(argv[0]));
  double y = x;
  if (coordinates == 2)
    y = axis_apply(axis_at(argc, argv, ARG_Y_AXIS, false), sqlite3_value_double(argv[1]));
  if (path_add(p, x, y, depth(p, argc, argv, false))) return;
  if (p->text.failed) sqlite3_result_error_nomem(context);
  else sqlite3_result_error_toobig(context);
}

void path_finish(sqlite3_context *context) {
  path *p = sqlite3_aggregate_context(context, 0);
  if (p) return_path(context, p);
}
