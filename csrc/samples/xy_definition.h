// What the arguments of a blobtoxy table say, and what its master table is like.
#ifndef IMPEXP_SAMPLES_XY_DEFINITION_H
#define IMPEXP_SAMPLES_XY_DEFINITION_H

#include "../sql/affinity.h"
#include "../sql/query.h"
#include "samples.h"

// The virtual table's columns. The other ones follow, and then the hidden ones.
enum { XY_KEY, XY_X, XY_Y, XY_OTHERS };
enum { XY_ROW_ID, XY_INDEX, XY_ROWID };

// The arguments that scale the samples, in their order.
enum { X_SCALE, X_OFFSET, Y_SCALE, Y_OFFSET, SCALE_COUNT };

// The columns of the query on the master. The other ones follow.
enum {
  MASTER_KEY,
  MASTER_DATA,
  MASTER_ROWID,
  MASTER_SCALES,
  MASTER_OTHERS = MASTER_SCALES + SCALE_COUNT
};

typedef struct xy_definition {
  const char *schema, *table, *key_name, *data_name, *others;
  const sample_type *type;
  const char *scale_names[SCALE_COUNT]; // The master's column for each, or NULL.
  double scales[SCALE_COUNT];           // Where there is no column.
  bool scales_x, scales_y;
  int64_t start, length; // The length is 0 if none was given.

  const char *query; // Up to WHERE.
  const char *key;   // As an expression in it.
  column_kind key_kind;
  bool has_rowid, key_is_rowid;
  int other_count;
} xy_definition;

// Reads xCreate's arguments. The strings go to the task's arena.
bool xy_parse(xy_definition *d, task *t, int argc, const char *const *argv);

// Looks at the master and returns the table's declaration. If the master does not fit, the task
// fails but the declaration is still one under which the table can be dropped.
const char *xy_describe(xy_definition *d, task *t);

#endif
