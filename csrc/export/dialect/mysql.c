#include "mysql.h"

#include <assert.h>
#include <math.h>

#include "../../base/scan.h"
#include "../../base/utf8.h"
#include "mysql_keys.h"
#include "mysql_limits.h"
#include "statements.h"

#define STATEMENT_BYTES (512 * 1024)
#define PACKET_BYTES (16 * 1024 * 1024) // The default of MariaDB and of both clients.
#define MAX_VALUE_BYTES 500000000       // Its hex must fit a packet.
#define MAX_NAME_CHARACTERS 64
#define KEY_SUFFIX_CHARACTERS 10 // As in _ibfk_1234, which names a foreign key.
#define FOUR_BYTE_LEADS "\xf0\xf1\xf2\xf3\xf4"
#define CTRL_Z 26

// Each server's binary collation that counts trailing spaces; each skips the other's comment.
#define TABLE_OPTIONS                                                                              \
  "ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 "                                      \
  "/*!80017 COLLATE=utf8mb4_0900_bin */ /*M!100202 COLLATE=utf8mb4_nopad_bin */"

static const char *name_fault(const char *name, name_role role) {
  size_t size = strlen(name);
  assert(size > 0);
  if (utf8_count_characters(name, size) > MAX_NAME_CHARACTERS)
    return "it is longer than 64 characters";
  if (is_space(name[size - 1])) return "it ends in a space";
  if (strpbrk(name, FOUR_BYTE_LEADS)) return "it has a character beyond U+FFFF";
  bool is_reserved = role == NAME_INDEX && !sqlite3_stricmp(name, "PRIMARY");
  return is_reserved ? "it collides with the primary key" : NULL;
}

static const char *fault_of(const value *v) {
  if (v->type == VALUE_REAL && isinf(v->real)) return "an infinite number";
  return v->size > MAX_VALUE_BYTES ? "a value of more than 500 MB" : NULL;
}

// The client stops at a NUL, drops the CR of a CRLF, and on Windows ends at Ctrl-Z.
ALWAYS_INLINE lanes needs_care(lanes v) {
  return lanes_or(lanes_or(lanes_either(v, '\\', '\''), lanes_either(v, '\n', '\r')),
                  lanes_either(v, 0, CTRL_Z));
}

// What follows the escape character, for a byte that needs care.
ALWAYS_INLINE char escape_letter(char c) {
  switch (c) {
  case '\0': return '0';
  case '\n': return 'n';
  case '\r': return 'r';
  case CTRL_Z: return 'Z';
  default: return c;
  }
}

ALWAYS_INLINE char *write_value(char *out, const value *stored, formatter *f) {
  scratch room;
  const value v = value_for_column(stored, f, &room);
  if (v.type == VALUE_NULL) return put_literal(out, "NULL");
  if (!value_has_bytes(&v)) return put_number(out, &v);
  if (v.type == VALUE_BLOB) {
    out = put_literal(out, "X'");
    out = hex_encode(out, v.bytes, v.size);
    return put_literal(out, "'");
  }
  *out++ = '\'';
  for (const char *p = v.bytes, *end = p + v.size; scan_copy(&out, &p, end, needs_care); p++) {
    *out++ = *p == '\'' ? '\'' : '\\';
    *out++ = escape_letter(*p);
  }
  return put_literal(out, "'");
}

// The most output for one byte of a value.
#define PER_TEXT_BYTE 2 // An escape.
#define PER_BLOB_BYTE 2 // Hex.

static void write_rows(formatter *f, const batch *rows) {
  format_rows(f, rows, write_value, PER_TEXT_BYTE, PER_BLOB_BYTE);
}

static void begin(exporter *e) {
  arena *memory = &e->task->memory;
  layout *l = exporter_new_layout(e, "(", ",", ")");
  l->opening = piece_of(memory, e->section->label);
  l->separator = piece_of(memory, ",\n");
  l->closing = piece_of(memory, ";\n");
  l->group_bytes = STATEMENT_BYTES;
}

static const char *type_of(transfer *x, const table *t, const column *c) {
  column_type type = c->type;
  switch (type.class) {
  case CLASS_BOOLEAN: return "BOOLEAN";
  case CLASS_INTEGER: return c == t->identity ? "BIGINT AUTO_INCREMENT" : "BIGINT";
  case CLASS_DECIMAL: return transfer_format(x, "DECIMAL(%d,%d)", type.size, type.scale);
  case CLASS_TEXT: return type.size ? transfer_format(x, "VARCHAR(%d)", type.size) : "LONGTEXT";
  case CLASS_BLOB: return type.size ? transfer_format(x, "VARBINARY(%d)", type.size) : "LONGBLOB";
  case CLASS_DATE: return "DATE";
  case CLASS_DATETIME:
  case CLASS_UTC: return transfer_format(x, "DATETIME(%d)", type.scale);
  case CLASS_TIME: return transfer_format(x, "TIME(%d)", type.scale);
  default: return "DOUBLE";
  }
}

static const char *default_of(transfer *x, const column *c) {
  static const char *const clocks[] = {[DEFAULT_TIMESTAMP] = "(UTC_TIMESTAMP())",
                                       [DEFAULT_DATE] = "(UTC_DATE())",
                                       [DEFAULT_TIME] = "(UTC_TIME())",
                                       [DEFAULT_EPOCH] = "(UNIX_TIMESTAMP())"};
  column_class class = c->type.class;
  if (c->default_kind == DEFAULT_TIMESTAMP && (class == CLASS_DATE || class == CLASS_TIME))
    return clocks[class == CLASS_DATE ? DEFAULT_DATE : DEFAULT_TIME];
  if (c->default_kind != DEFAULT_CONSTANT) return clocks[c->default_kind];
  const char *text = script_default(x, c, write_value);
  // A column without a length takes only an expression.
  bool is_long = class_is_string(class) && !c->type.size;
  return is_long ? transfer_format(x, "(%s)", text) : text;
}

static void add_table(transfer *x, const table *t) {
  const char *name = script_name(x, t->name);
  const char *primary = "";
  for (const key *k = t->keys; k; k = k->next)
    if (k->is_primary && !k->is_dropped)
      primary = transfer_format(x, ",\n  PRIMARY KEY (%s)", script_key_columns(x, k, true));
  script_add(x, "CREATE TABLE %s (\n%s%s\n) " TABLE_OPTIONS ";\n", name, script_definitions(x, t),
             primary);
}

static void add_rows(transfer *x, const table *t) {
  // Hex and escapes double the row, which may come at the end of a full statement.
  int64_t packet = 2 * t->widest_row + 2 * STATEMENT_BYTES;
  if (packet > PACKET_BYTES)
    task_warn(x->task, "LARGE_ROW", 0,
              "a row of %s may need max_allowed_packet set to %lld, on the server and the client",
              t->name, (long long)packet);
  script_add_rows(x, t,
                  transfer_format(x, "INSERT INTO %s (%s) VALUES\n", script_name(x, t->name),
                                  script_columns(x, t)));
}

static void add_references(transfer *x, const table *t) {
  // The server names a foreign key after its table, which may make the name too long.
  size_t characters = utf8_count_characters(t->name, strlen(t->name));
  bool needs_names = characters + KEY_SUFFIX_CHARACTERS > MAX_NAME_CHARACTERS;
  int table_number = (int)(t->object - x->catalog.objects);
  int number = 0;
  for (const reference *r = t->references; r; r = r->next) {
    if (r->own.is_dropped) continue;
    const char *name = "";
    if (needs_names)
      name = transfer_format(x, "CONSTRAINT `foreign_key_%d_%d` ", table_number, ++number);
    script_add(x, "ALTER TABLE %s ADD %s%s;\n", script_name(x, t->name), name,
               script_reference(x, r));
  }
}

static void write_script(transfer *x) {
  FOR_EACH_TABLE (t, x)
    if (x->has_schema) mysql_check_limits(x, t);
  script_add(x, "SET NAMES utf8mb4;\n"
                "SET @old_mode = @@sql_mode, @old_zone = @@time_zone, "
                "@old_checks = @@foreign_key_checks;\n"
                "SET sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,NO_ENGINE_SUBSTITUTION', "
                "time_zone = '+00:00', foreign_key_checks = 0;\n");
  bool is_lenient = false;
  FOR_EACH_TABLE (t, x) is_lenient |= t->is_too_wide;
  if (is_lenient)
    script_add(x, "SET @old_strict = @@innodb_strict_mode, innodb_strict_mode = 0;\n");
  FOR_EACH_TABLE (t, x)
    if (x->drop_existing) script_add(x, "DROP TABLE IF EXISTS %s;\n", script_name(x, t->name));
  FOR_EACH_TABLE (t, x)
    if (x->has_schema) add_table(x, t);
  if (x->has_data) {
    script_add(x, "START TRANSACTION;\n");
    script_parents_first(x, add_rows);
    script_add(x, "COMMIT;\n");
  }
  FOR_EACH_TABLE (t, x) {
    for (const key *k = t->keys; k; k = k->next)
      if (!k->is_primary) script_add_key(x, t, k);
    // Otherwise the rows themselves have set the counter.
    bool may_lag = t->object->clause || object_has_keyword(t->object, "AUTOINCREMENT");
    if (may_lag && t->last_id > 0 && t->last_id < INT64_MAX)
      script_add(x, "ALTER TABLE %s AUTO_INCREMENT = %lld;\n", script_name(x, t->name),
                 (long long)t->last_id + 1);
  }
  FOR_EACH_TABLE (t, x)
    if (x->has_schema) add_references(x, t);
  if (is_lenient) script_add(x, "SET innodb_strict_mode = @old_strict;\n");
  script_add(
      x, "SET sql_mode = @old_mode, time_zone = @old_zone, foreign_key_checks = @old_checks;\n");
}

const dialect mysql_dialect = {
    .option = "mysql",
    .title = "MySQL",
    .quotes = "``",
    .writer = &(const writer){.begin = begin, .write_rows = write_rows},
    .name_fault = name_fault,
    .value_fault = fault_of,
    .folds_names = true,
    .defers_cycles = true,
    .defers_own_key = true,
    .write_script = write_script,
    .column_type = type_of,
    .column_default = default_of,
    .fit_keys = mysql_fit_keys,
    .max_columns = 1017,
    .max_key_columns = 16,
    .max_varchar = 16383,
    .max_name = MAX_NAME_CHARACTERS,
};
