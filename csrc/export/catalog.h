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
  bool is_selected;
  bool is_done;       // Already in the dump.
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

ALWAYS_INLINE bool object_is_table(const object *o) {
  return o->kind == OBJECT_TABLE || o->kind == OBJECT_VIRTUAL;
}
ALWAYS_INLINE bool object_is_table_or_view(const object *o) {
  return object_is_table(o) || o->kind == OBJECT_VIEW;
}

// Whether it is one of SQLite's own, such as sqlite_sequence.
bool object_is_internal(const object *o);

// Whether it is an ordinary table with that keyword in its definition.
bool object_has_keyword(const object *o, const char *keyword);

#endif
