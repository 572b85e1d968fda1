// The columns of a table that hold its rows, and how to name its rowid.
#ifndef IMPEXP_EXPORT_SHAPE_H
#define IMPEXP_EXPORT_SHAPE_H

#include "catalog.h"

typedef struct shape {
  const char *columns; // Quoted, without the generated ones.
  const char *rowid;   // A name for it that no column hides, or NULL.
  int key_columns;
} shape;

shape shape_read(task *t, const char *schema, const object *table);

#endif
