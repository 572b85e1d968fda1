// A database as another server will see it. Everything lives in the task's arena.
#ifndef IMPEXP_EXPORT_DIALECT_MODEL_H
#define IMPEXP_EXPORT_DIALECT_MODEL_H

#include "../catalog.h"
#include "../sql_options.h"

#define KEY_MAX_COLUMNS 32

// The order matters: numbers come first, and dates and times stand together.
typedef enum column_class {
  CLASS_BOOLEAN,
  CLASS_INTEGER,
  CLASS_DOUBLE,
  CLASS_DECIMAL, // `size` digits, `scale` of them after the point.
  CLASS_NUMERIC, // Any number.
  CLASS_TEXT,    // Up to `size` characters; 0 sets no limit.
  CLASS_BLOB,    // Up to `size` bytes.
  CLASS_DATE,
  CLASS_DATETIME, // `scale` digits of a second, as have the next two.
  CLASS_UTC,      // A date and time that says it is in UTC.
  CLASS_TIME,
  CLASS_UNDECLARED,
} column_class;

typedef struct column_type {
  column_class class;
  int size, scale;
} column_type;

// What a column's values ask of its type.
typedef struct profile {
  unsigned types;                       // A bit for each value_type.
  unsigned forms;                       // A bit for the moment_class of each text.
  bool exceeds_boolean, exceeds_double; // An integer that such a column would change.
  bool has_infinity, has_empty_text;
  int whole_digits, fraction_digits;
  int64_t characters, bytes; // Of the longest value.
  // About the first value that the server cannot hold in a column of its own type.
  const char *refusal;
  bool refuses_bytes; // The server cannot hold that value as a BLOB either.
} profile;

#define BIT(n) (1u << (n))
#define NUMBER_TYPES (BIT(VALUE_INTEGER) | BIT(VALUE_REAL))

// What a column's numbers would be as dates. Each set has a bit for a date_unit in which some are
// so.
typedef struct date_evidence {
  unsigned likely, out_of_range, rounded, has_clock;
  int fraction_digits[DATES_AUTO];
  bool has_nonzero;
} date_evidence;

typedef enum default_kind {
  DEFAULT_TIMESTAMP,
  DEFAULT_DATE,
  DEFAULT_TIME,
  DEFAULT_EPOCH,
  DEFAULT_CONSTANT,
  DEFAULT_NONE,
} default_kind;

typedef struct column {
  const char *name, *declared, *default_sql;
  bool is_required, is_generated, is_in_key;
  int key_position;         // In the primary key, from 1. Otherwise 0.
  column_type wanted, type; // From the declaration, and once the values have been seen.
  struct profile profile;
  date_evidence dates;
  enum date_unit date_unit; // DATES_KEEP unless its numbers are written as dates.
  const char *date_advice;  // Why they are not, for a warning. May be NULL or empty.
  default_kind default_kind;
  value default_value;
} column;

typedef struct key_part {
  struct column *column;
  bool is_descending;
  int prefix; // The length that is indexed; 0 for all.
} key_part;

typedef struct key {
  struct key *next;
  const char *name; // NULL for a constraint.
  bool is_primary, is_unique, is_dropped;
  int count;
  key_part parts[KEY_MAX_COLUMNS];
} key;

// A foreign key.
typedef struct reference {
  struct reference *next;
  struct table *parent;
  key own, *target; // With their parts in the same order. `target` may be NULL.
  const char *on_update, *on_delete;
  bool is_deferred, has_orphans;
} reference;

typedef struct table {
  const char *name;
  const struct object *object;
  const char *source; // What follows FROM in a query for its rows.
  column *columns, *end;
  column *identity; // The INTEGER PRIMARY KEY, if any.
  int64_t last_id;  // The highest that it has handed out.
  key *keys; // Named indexes first, so that a name which the server makes up cannot take theirs.
  reference *references;
  bool is_too_wide;   // For the server, if all its columns were filled.
  int64_t widest_row; // In bytes of text and BLOBs.
  enum { TABLE_WAITING, TABLE_OPEN, TABLE_PLACED } placement; // For script_parents_first.
} table;

// One export to another server: what was asked for, and the tables.
typedef struct transfer {
  const struct dialect *dialect;
  struct exporter *exporter;
  struct task *task;
  struct catalog catalog;
  bool has_schema, has_data, drop_existing;
  date_unit numeric_dates;
  table *tables, *end;
} transfer;

#define FOR_EACH_TABLE(t, x) for (table *t = (x)->tables; t < (x)->end; t++)
#define FOR_EACH_COLUMN(c, t) for (column *c = (t)->columns; c < (t)->end; c++)
#define FOR_EACH_PART(p, k) for (key_part *p = (k)->parts; p < (k)->parts + (k)->count; p++)
#define transfer_format(x, ...) arena_format(&(x)->task->memory, __VA_ARGS__)

ALWAYS_INLINE bool class_is_string(column_class c) { return c == CLASS_TEXT || c == CLASS_BLOB; }
ALWAYS_INLINE bool class_has_fractions(column_class c) {
  return c == CLASS_DOUBLE || c == CLASS_DECIMAL || c == CLASS_NUMERIC;
}

// Warns that `what` is not translated. `reason` may be NULL.
void model_leave_out(transfer *x, const char *what, const char *reason);

// The query for the table's rows, with the model's columns in their order.
const char *model_rows_query(transfer *x, const table *t);

// Leaves the key out of the script, and warns of that once.
void key_drop(transfer *x, const table *t, key *k, const char *reason);

// Names the key for a message.
const char *key_describe(transfer *x, const table *t, const key *k);

#endif
