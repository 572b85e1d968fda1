// The parts of a script that the dialects share.
#ifndef IMPEXP_EXPORT_DIALECT_STATEMENTS_H
#define IMPEXP_EXPORT_DIALECT_STATEMENTS_H

#include "../../base/codec.h"
#include "values.h"

#define script_add(x, ...) exporter_add_text((x)->exporter, __VA_ARGS__)

// The name in the dialect's quotes.
const char *script_name(transfer *x, const char *name);

// The quoted columns of a table, and of a key. `as_index` adds prefixes and directions.
const char *script_columns(transfer *x, const table *t);
const char *script_key_columns(transfer *x, const key *k, bool as_index);

// A column's constant default, as `write_value` writes it.
const char *script_default(transfer *x, const column *c, value_writer write_value);

// The definitions inside CREATE TABLE.
const char *script_definitions(transfer *x, const table *t);

// Adds the index or constraint, unless it was dropped.
void script_add_key(transfer *x, const table *t, const key *k);

// FOREIGN KEY and the rest of its clause, up to the actions.
const char *script_reference(transfer *x, const reference *r);

// Adds the rows, with `label` for the writer.
void script_add_rows(transfer *x, const table *t, const char *label);

// Calls `add` for each table, after it has for the tables that this one refers to.
void script_parents_first(transfer *x, void (*add)(transfer *x, const table *t));

#endif
