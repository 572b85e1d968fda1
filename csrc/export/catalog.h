// The objects of one schema, in the order in which they were created.
#ifndef IMPEXP_EXPORT_CATALOG_H
#define IMPEXP_EXPORT_CATALOG_H

#include "../sql/query.h"
#include "exporter.h"
#include "sql_options.h"

typedef enum object_kind {
  OBJECT_TABLE,
  OBJECT_VIRTUAL,
  OBJECT_VIEW,
  OBJECT_INDEX,
  OBJECT_TRIGGER
} object_kind;

typedef struct object {
  object_kind kind;
  const char *name, *table, *sql;
  struct object *owner; // Of a shadow table: its virtual table.
  bool has_shadows;
  bool is_selected, is_done;
  const char *clause; // Follows the table's name in its query. NULL for all rows.
} object;

typedef struct catalog {
  task *task;
  const char *schema;
  object *objects, *end;
} catalog;

#define FOR_EACH_OBJECT(o, c) for (object *o = (c)->objects; o < (c)->end; o++)

// Also starts the exporter's snapshot. The catalog lives in the task's arena.
// With a `pattern`, it holds only the objects that catalog_select might select for that.
bool catalog_load(catalog *c, exporter *e, const char *schema, const char *pattern);

// The table or view of that name, or NULL.
object *catalog_find(const catalog *c, const char *name);

// Selects the table or view of that name. If there is none and `is_pattern` is set, selects those
// that match it as a LIKE pattern. Fails if nothing matches, unless the pattern holds a %.
bool catalog_select(catalog *c, const char *name, bool is_pattern, const char *clause);

// Selects every table and view, and returns true.
bool catalog_select_all(catalog *c);

// Selects what a typed call's "table" and "where" options name, or else everything. Returns whether
// it was everything.
bool catalog_select_options(catalog *c, const sql_options *o);

bool object_is_internal(const object *o);
bool object_has_keyword(const object *o, const char *keyword);

#endif
