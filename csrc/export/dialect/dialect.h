// Scripts for other databases. A dialect states its server's limits and writes the script from the
// model, with the help of statements.h.
#ifndef IMPEXP_EXPORT_DIALECT_DIALECT_H
#define IMPEXP_EXPORT_DIALECT_DIALECT_H

#include "model.h"

typedef enum name_role { NAME_TABLE, NAME_COLUMN, NAME_INDEX } name_role;

typedef struct dialect {
  const char *option, *title;
  char quotes[3]; // The characters that open and close a name.
  const struct writer *writer;

  // Why the server cannot take it, or NULL. Text and names are known to be UTF-8.
  const char *(*name_fault)(const char *name, name_role role);
  const char *(*value_fault)(const value *v);

  bool folds_names;    // Ignores the case of letters beyond ASCII too.
  bool defers_cycles;  // Its script loads tables that refer to each other.
  bool defers_own_key; // Its script loads a table that refers to itself.

  void (*write_script)(transfer *x);

  // The rest is for a schema, which a dialect without `column_type` cannot write.
  const char *(*column_type)(transfer *x, const table *t, const column *c);
  const char *(*column_default)(transfer *x, const column *c);
  void (*fit_keys)(transfer *x, table *t);
  int max_columns, max_key_columns, max_varchar;
  int max_name;
  bool counts_name_bytes; // Otherwise `max_name` is in characters.
  bool has_numeric;       // Has a type for CLASS_NUMERIC.
} dialect;

#endif
