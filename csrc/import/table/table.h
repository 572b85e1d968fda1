// Imports rows into tables, all or nothing.
#ifndef IMPEXP_IMPORT_TABLE_TABLE_H
#define IMPEXP_IMPORT_TABLE_TABLE_H

#include "part.h"

typedef struct table_import {
  table_part *parts;
  size_t count;
  bool skips;
  bool is_dry_run;
  // If set, it runs in each attempt, inside the transaction and before any part.
  void (*prelude)(void *context);
  void *context;
} table_import;

bool table_import_run(task *t, const table_import *import);

#endif
