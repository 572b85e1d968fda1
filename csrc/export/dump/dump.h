// Plans a SQL dump for SQLite: dump_begin, then dump_selected for each selection, then dump_end.
#ifndef IMPEXP_EXPORT_DUMP_DUMP_H
#define IMPEXP_EXPORT_DUMP_DUMP_H

#include "../catalog.h"

typedef struct dump {
  // Set by the caller.
  bool has_schema, has_data;
  bool column_names, drop_existing;
  bool original; // export_sql: the original's bytes, with more lines only where a restore needs
                 // them.
  bool is_whole; // May be set after dump_begin.

  exporter *exporter;
  task *task;
  catalog catalog;
  bool suspends_foreign_keys;
  buffer virtual_tables; // Their entries in the schema table, which are written last.
} dump;

bool dump_begin(dump *d, exporter *e, const char *schema);

// Adds the catalog's selection, with its indexes, triggers and counters, and clears it.
void dump_selected(dump *d);
bool dump_end(dump *d);

// Shared by the dump's own files.
#define dump_statement(d, ...)                                                                     \
  ((d)->exporter->extra_records++, exporter_add_text((d)->exporter, __VA_ARGS__))
void dump_definition(dump *d, const object *o);
void dump_query(dump *d, const object *o, const char *columns, bool names_columns,
                const char *clause);
void dump_table_rows(dump *d, const object *table);
void dump_virtual_table(dump *d, const object *table);

// Whether the virtual table's shadow tables go into the dump.
bool dump_copies_shadows(dump *d, const object *table);

#endif
