#include "defaults.h"

#include "../../base/codec.h"
#include "../../sql/affinity.h"
#include "../../sql/token.h"
#include "moment.h"
#include "numeric_dates.h"
#include "profile.h"
#include "types.h"
#include "values.h"

static const struct {
  const char *sql;
  default_kind kind;
} clocks[] = {{"CURRENT_TIMESTAMP", DEFAULT_TIMESTAMP},
              {"DATETIME('NOW')", DEFAULT_TIMESTAMP},
              {"DATETIME()", DEFAULT_TIMESTAMP},
              {"CURRENT_DATE", DEFAULT_DATE},
              {"DATE('NOW')", DEFAULT_DATE},
              {"DATE()", DEFAULT_DATE},
              {"CURRENT_TIME", DEFAULT_TIME},
              {"TIME('NOW')", DEFAULT_TIME},
              {"TIME()", DEFAULT_TIME},
              {"UNIXEPOCH()", DEFAULT_EPOCH},
              {"UNIXEPOCH('NOW')", DEFAULT_EPOCH},
              {"STRFTIME('%s','NOW')", DEFAULT_EPOCH}};

// The current time as a number, besides those of DEFAULT_EPOCH.
static const char *const numeric_clocks[] = {"JULIANDAY()",
                                             "JULIANDAY('NOW')",
                                             "UNIXEPOCH('SUBSEC')",
                                             "UNIXEPOCH('NOW','SUBSEC')",
                                             "UNIXEPOCH()*1000",
                                             "UNIXEPOCH('NOW')*1000",
                                             "UNIXEPOCH('SUBSEC')*1000",
                                             "UNIXEPOCH('NOW','SUBSEC')*1000",
                                             "STRFTIME('%s','NOW')*1000",
                                             "CAST(STRFTIME('%s','NOW')ASINTEGER)",
                                             "CAST(UNIXEPOCH('SUBSEC')*1000ASINTEGER)"};

// Without comments, spaces and outer parentheses.
static const char *compact(transfer *x, const char *sql) {
  buffer text = {0};
  token t = token_at(sql);
  int depth = 0;
  while (token_accept(&t, "(")) depth++;
  for (; t.kind != TOKEN_END; t = token_after(t))
    buffer_append(&text, t.start, (size_t)(t.end - t.start));
  for (; depth && text.size && text.data[text.size - 1] == ')'; depth--) text.size--;
  const char *compacted = arena_take(&x->task->memory, &text);
  return depth ? sql : compacted;
}

static bool read_number(const char *p, const char *end, value *v) {
  decimal d;
  if (p == end || decimal_scan(&d, p, end, '.') != end) return false;
  int64_t n;
  if (decimal_to_integer(&d, &n)) *v = (value){.type = VALUE_INTEGER, .integer = n};
  else *v = (value){.type = VALUE_REAL, .real = decimal_to_real(&d)};
  return true;
}

// `digits` is the string after the X.
static bool read_blob(arena *memory, token digits, value *v) {
  char *bytes = (char *)token_text(memory, digits);
  const char *end = *bytes ? hex_decode(bytes, bytes, strlen(bytes)) : bytes;
  if (!end) return false;
  *v = (value){.type = VALUE_BLOB, .bytes = bytes, .size = (uint32_t)(end - bytes)};
  return true;
}

static bool read_constant(transfer *x, const char *sql, value *v) {
  arena *memory = &x->task->memory;
  token first = token_at(sql);
  token second = token_after(first);
  if (read_number(sql, sql + strlen(sql), v)) return true;
  bool is_blob = token_is(first, "X") && *second.start == '\'' && !*second.end;
  if (is_blob) return read_blob(memory, second, v);
  if (second.kind != TOKEN_END) return false;
  if (!sqlite3_strnicmp(sql, "0x", 2))
    *v = (value){.type = VALUE_INTEGER, .integer = query_integer(x->task, "SELECT %s", sql)};
  else if (token_is(first, "TRUE") || token_is(first, "FALSE"))
    *v = (value){.type = VALUE_INTEGER, .integer = token_is(first, "TRUE")};
  else if (first.kind == TOKEN_WORD && is_digit(*sql)) return false;
  else *v = text_value(token_text(memory, first)); // SQLite takes a lone name for text too.
  return true;
}

static bool is_small_whole_number(double real) {
  const double limit = 1e15; // Well within the integers that a double holds exactly.
  return real > -limit && real < limit && real == (double)(int64_t)real;
}

// Converts the value as SQLite does when it stores it in the column.
static void apply_affinity(transfer *x, const column *c, value *v) {
  column_kind kind = column_kind_of(c->declared);
  if (kind == KIND_TEXT && !value_has_bytes(v)) {
    char text[NUMBER_MAX];
    size_t size = (size_t)(put_number(text, v) - text);
    *v = text_value(arena_copy(&x->task->memory, text, size));
  }
  if (kind != KIND_NUMBER && kind != KIND_REAL) return;
  if (v->type == VALUE_TEXT) read_number(v->bytes, v->bytes + v->size, v);
  if (v->type == VALUE_REAL && is_small_whole_number(v->real))
    *v = (value){.type = VALUE_INTEGER, .integer = (int64_t)v->real};
}

static void leave_out(transfer *x, const table *t, column *c, const char *reason) {
  c->default_kind = DEFAULT_NONE;
  model_leave_out(x, transfer_format(x, "the default of %s.%s", t->name, c->name), reason);
}

// The kind of current time that the compacted SQL gives the column, or DEFAULT_NONE.
static default_kind read_clock(const transfer *x, const column *c, const char *sql) {
  // Case matters in one place: to strftime, %S is the second of the minute.
  if (strstr(sql, "%S")) return DEFAULT_NONE;
  default_kind kind = DEFAULT_NONE;
  for (size_t i = 0; i < COUNT_OF(clocks); i++)
    if (!sqlite3_stricmp(sql, clocks[i].sql)) kind = clocks[i].kind;
  if (!numeric_dates_apply(x, c)) return kind;
  for (size_t i = 0; i < COUNT_OF(numeric_clocks); i++)
    if (!sqlite3_stricmp(sql, numeric_clocks[i])) return DEFAULT_TIMESTAMP;
  return kind == DEFAULT_EPOCH ? DEFAULT_TIMESTAMP : kind;
}

// Whether the default alone would cost the column its declared type, or its converted dates.
static bool spoils_type(const column *c, const profile *with_default) {
  if (type_holds(c->wanted, &c->profile)) return !type_holds(c->wanted, with_default);
  column_type any_date = {.class = CLASS_UTC};
  return c->date_unit != DATES_KEEP && !type_holds(any_date, with_default);
}

void default_read(transfer *x, const table *t, column *c) {
  const char *sql = compact(x, c->default_sql);
  c->default_kind = DEFAULT_NONE;
  if (!*sql || !sqlite3_stricmp(sql, "NULL") || c == t->identity) return;
  c->default_kind = read_clock(x, c, sql);
  if (c->default_kind != DEFAULT_NONE) return;
  // Compacting runs words together, as in NOT 1, so only what has no space inside is a constant.
  if (!strstr(c->default_sql, sql) || !read_constant(x, sql, &c->default_value)) {
    leave_out(x, t, c, "it is an expression");
    return;
  }
  apply_affinity(x, c, &c->default_value);
  numeric_dates_convert_default(x, c);
  const char *fault = value_fault(x, &c->default_value);
  c->default_kind = DEFAULT_CONSTANT;
  column with_default = *c;
  profile_add(&with_default, &c->default_value);
  if (fault) leave_out(x, t, c, transfer_format(x, "%s cannot take %s", x->dialect->title, fault));
  else if (spoils_type(c, &with_default.profile))
    leave_out(x, t, c, "the column's type cannot hold it");
  else c->profile = with_default.profile;
}

void default_check(transfer *x, const table *t, column *c) {
  column_class class = c->type.class;
  bool fits = class == CLASS_TEXT;
  if (c->default_kind == DEFAULT_CONSTANT || c->default_kind == DEFAULT_NONE) return;
  if (c->default_kind == DEFAULT_EPOCH)
    fits |= class == CLASS_INTEGER || class_has_fractions(class);
  else if (class == CLASS_TIME) fits = c->default_kind != DEFAULT_DATE;
  else if (class_is_moment(class)) fits = c->default_kind != DEFAULT_TIME;
  if (!fits) leave_out(x, t, c, "the column's type cannot hold it");
}
