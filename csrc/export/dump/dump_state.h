// A dump while it is planned, and how statements are added to it.
#ifndef IMPEXP_EXPORT_DUMP_DUMP_STATE_H
#define IMPEXP_EXPORT_DUMP_DUMP_STATE_H

#include "../../sql/needs.h"
#include "../../sql/token.h"
#include "../catalog.h"
#include "host.h"

typedef struct dump {
  // Set by the caller.
  bool has_schema, has_data;
  bool column_names, drop_existing;
  // For export_sql: the original's bytes, with more lines only where a restore needs them.
  bool original;
  enum host host;
  bool is_whole; // May be set after dump_begin.

  exporter *exporter;
  task *task;
  catalog catalog;
  bool suspends_foreign_keys;
  buffer virtual_tables; // Their entries in the schema table, which are written last.
  needs_finder needs;
} dump;

// Adds a statement, and counts it as the original does.
#define dump_statement(d, ...)                                                                     \
  do {                                                                                             \
    (d)->exporter->extra_records++;                                                                \
    exporter_add_text((d)->exporter, __VA_ARGS__);                                                 \
  } while (0)

// Adds the object's CREATE statement.
static inline void dump_definition(dump *d, const object *o) {
  dump_statement(d, "%s%s;\n", o->sql, token_comment_closer(o->sql));
}

#endif
