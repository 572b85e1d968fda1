#include "postgres.h"

#include <math.h>

#include "../../base/scan.h"
#include "statements.h"

// A B-tree entry holds 2,704 bytes, with its header.
#define INDEX_BYTES 2680
#define PART_OVERHEAD 8 // For the length and alignment of each value in an entry.
#define MAX_NAME_BYTES 63
#define MAX_VALUE_BYTES 500000000 // Its hex must fit a line of 1 GiB.

static const char *name_fault(const char *name, name_role role) {
  static const char *const system[] = {"tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"};
  if (strlen(name) > MAX_NAME_BYTES) return "it is longer than 63 bytes";
  // The system's own tables come first in the search path.
  if (role == NAME_TABLE && !strncmp(name, "pg_", 3)) return "pg_ starts the system's own tables";
  for (size_t i = 0; role == NAME_COLUMN && i < COUNT_OF(system); i++)
    if (!strcmp(name, system[i])) return "it collides with a system column";
  return NULL;
}

static const char *fault_of(const value *v) {
  if (v->type == VALUE_TEXT && memchr(v->bytes, 0, v->size)) return "text with a NUL character";
  return v->size > MAX_VALUE_BYTES ? "a value of more than 500 MB" : NULL;
}

ALWAYS_INLINE lanes needs_care(lanes v) {
  return lanes_or(lanes_either(v, '\\', '\t'), lanes_either(v, '\n', '\r'));
}

// What follows the backslash, for a byte that needs care.
ALWAYS_INLINE char escape_letter(char c) {
  switch (c) {
  case '\t': return 't';
  case '\n': return 'n';
  case '\r': return 'r';
  default: return c;
  }
}

ALWAYS_INLINE char *write_value(char *out, const value *stored, formatter *f) {
  scratch room;
  const value v = value_for_column(stored, f, &room);
  if (v.type == VALUE_NULL) return put_literal(out, "\\N");
  if (v.type == VALUE_BLOB) return hex_encode(put_literal(out, "\\\\x"), v.bytes, v.size);
  if (v.type == VALUE_REAL && isinf(v.real))
    return v.real < 0 ? put_literal(out, "-Infinity") : put_literal(out, "Infinity");
  if (v.type != VALUE_TEXT) return put_number(out, &v);
  for (const char *p = v.bytes, *end = p + v.size; scan_copy(&out, &p, end, needs_care); p++) {
    *out++ = '\\';
    *out++ = escape_letter(*p);
  }
  return out;
}

// The most output for one byte of a value.
#define PER_TEXT_BYTE 2 // An escape.
#define PER_BLOB_BYTE 2 // Hex.

static void write_rows(formatter *f, const batch *rows) {
  format_rows(f, rows, write_value, PER_TEXT_BYTE, PER_BLOB_BYTE);
}

static void begin(exporter *e) {
  layout *l = exporter_new_layout(e, "", "\t", "\n");
  l->opening = piece_of(&e->task->memory, e->section->label);
  l->closing = piece_of(&e->task->memory, "\\.\n");
}

static const char *type_of(transfer *x, const table *t, const column *c) {
  static const char *const names[] = {
      [CLASS_BOOLEAN] = "boolean",
      [CLASS_INTEGER] = "bigint",
      [CLASS_DOUBLE] = "double precision",
      [CLASS_NUMERIC] = "numeric",
      [CLASS_TEXT] = "text",
      [CLASS_BLOB] = "bytea",
      [CLASS_DATE] = "date",
      [CLASS_DATETIME] = "timestamp",
      [CLASS_UTC] = "timestamptz",
      [CLASS_TIME] = "time",
  };
  (void)t;
  column_type type = c->type;
  if (type.class == CLASS_DECIMAL)
    return transfer_format(x, "numeric(%d,%d)", type.size, type.scale);
  return type.size ? transfer_format(x, "varchar(%d)", type.size) : names[type.class];
}

// SQLite's clock is in UTC, whatever the session's zone.
static const char *default_of(transfer *x, const column *c) {
  static const char *const patterns[] = {[DEFAULT_TIMESTAMP] = "YYYY-MM-DD HH24:MI:SS",
                                         [DEFAULT_DATE] = "YYYY-MM-DD",
                                         [DEFAULT_TIME] = "HH24:MI:SS"};
  if (c->default_kind == DEFAULT_CONSTANT) {
    // COPY's escapes are those of an E'' string too.
    const char *text = script_default(x, c, write_value);
    return transfer_format(x, "%s%Q", strchr(text, '\\') ? "E" : "", text);
  }
  if (c->default_kind == DEFAULT_EPOCH) return "floor(extract(epoch FROM now()))::bigint";
  if (c->type.class == CLASS_TEXT)
    return transfer_format(x, "to_char(now() AT TIME ZONE 'UTC', %Q)", patterns[c->default_kind]);
  const char *now = transfer_format(x, "date_trunc('%s', now() AT TIME ZONE 'UTC')",
                                    c->default_kind == DEFAULT_DATE ? "day" : "second");
  return c->type.class == CLASS_UTC ? transfer_format(x, "(%s AT TIME ZONE 'UTC')", now) : now;
}

static void fit_keys(transfer *x, table *t) {
  for (key *k = t->keys; k; k = k->next) {
    int64_t bytes = 0;
    FOR_EACH_PART (p, k) bytes += p->column->profile.bytes + PART_OVERHEAD;
    if (bytes > INDEX_BYTES) key_drop(x, t, k, "its values are too long for a PostgreSQL index");
  }
}

static void add_rows(transfer *x, const table *t) {
  script_add_rows(x, t,
                  transfer_format(x, "COPY %s (%s) FROM stdin;\n", script_name(x, t->name),
                                  script_columns(x, t)));
}

// After the named indexes, so that the name which the server gives the sequence is free.
static void add_identity(transfer *x, const table *t) {
  const char *name = script_name(x, t->name);
  const char *id = script_name(x, t->identity->name);
  if (x->has_schema)
    script_add(x, "ALTER TABLE %s ALTER %s ADD GENERATED BY DEFAULT AS IDENTITY;\n", name, id);
  // Does nothing if the application's own table has no sequence.
  if (t->last_id > 0)
    script_add(x,
               "SELECT setval(pg_get_serial_sequence(%Q, %Q), greatest(%lld, max(%s))) FROM %s;\n",
               name, t->identity->name, (long long)t->last_id, id, name);
}

static void add_references(transfer *x, const table *t) {
  for (const reference *r = t->references; r; r = r->next)
    if (!r->own.is_dropped)
      script_add(x, "ALTER TABLE %s ADD %s DEFERRABLE%s%s;\n", script_name(x, t->name),
                 script_reference(x, r), r->is_deferred ? " INITIALLY DEFERRED" : "",
                 r->has_orphans ? " NOT VALID" : "");
}

// Each kind for all tables at once: the server names a constraint after what exists by then.
static void add_keys(transfer *x, bool named) {
  FOR_EACH_TABLE (t, x)
    for (const key *k = t->keys; k; k = k->next)
      if ((k->name != NULL) == named) script_add_key(x, t, k);
}

static void write_script(transfer *x) {
  script_add(x,
             "SET client_encoding = 'UTF8';\nSET standard_conforming_strings = on;\nBEGIN;\n"
             "SET LOCAL TIME ZONE 'UTC';\n%s",
             x->has_schema ? "" : "SET CONSTRAINTS ALL DEFERRED;\n");
  FOR_EACH_TABLE (t, x)
    if (x->drop_existing)
      script_add(x, "DROP TABLE IF EXISTS %s CASCADE;\n", script_name(x, t->name));
  FOR_EACH_TABLE (t, x)
    if (x->has_schema)
      script_add(x, "CREATE TABLE %s (\n%s\n);\n", script_name(x, t->name),
                 script_definitions(x, t));
  if (x->has_data) script_parents_first(x, add_rows);
  add_keys(x, true);
  add_keys(x, false);
  FOR_EACH_TABLE (t, x)
    if (t->identity) add_identity(x, t);
  FOR_EACH_TABLE (t, x)
    if (x->has_schema) add_references(x, t);
  script_add(x, "COMMIT;\n");
}

const dialect postgres_dialect = {
    .option = "postgres",
    .title = "PostgreSQL",
    .quotes = "\"\"",
    .writer = &(const writer){.begin = begin, .write_rows = write_rows},
    .name_fault = name_fault,
    .value_fault = fault_of,
    .defers_own_key = true,
    .write_script = write_script,
    .column_type = type_of,
    .column_default = default_of,
    .fit_keys = fit_keys,
    .max_columns = 1600,
    .max_key_columns = 32,
    .max_varchar = 10485760,
    .max_name = MAX_NAME_BYTES,
    .counts_name_bytes = true,
    .has_numeric = true,
};
