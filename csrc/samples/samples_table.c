#include "functions.h"
#include "window.h"

enum { COLUMN_X, COLUMN_Y, COLUMN_DATA, COLUMN_TYPE };

#define MAX_BOUNDS 8
#define FULL_SCAN_COST 1000.0

typedef struct samples_cursor {
  sqlite3_vtab_cursor base;
  buffer data; // A copy, because an argument lasts only for the call.
  struct samples samples;
  int64_t index, end;
} samples_cursor;

static int connect_table(sqlite3 *db, void *aux, int argc, const char *const *argv,
                         sqlite3_vtab **table, char **error) {
  (void)aux;
  (void)argc;
  (void)argv;
  (void)error;
  sqlite3_vtab_config(db, SQLITE_VTAB_INNOCUOUS);
  return module_connect(db, "CREATE TABLE x(x INTEGER, y NUMERIC, data HIDDEN, type HIDDEN)",
                        sizeof **table, table);
}

// The plan's number tells how many of the arguments are data and type, and its text holds the
// operators of the bounds on x that follow them.
static int best_index(sqlite3_vtab *table, sqlite3_index_info *info) {
  (void)table;
  char operators[MAX_BOUNDS + 1] = "";
  int count = 0;
  if (module_pass_argument(info, COLUMN_DATA, 1))
    info->idxNum = module_pass_argument(info, COLUMN_TYPE, 2) ? 2 : 1;
  for (int i = 0; i < info->nConstraint; i++) {
    const struct sqlite3_index_constraint *c = &info->aConstraint[i];
    char op = window_operator(c->op);
    // An argument that is not known yet: SQLite must try another order of the tables.
    if (c->iColumn >= COLUMN_DATA + info->idxNum && op == '=') return SQLITE_CONSTRAINT;
    bool is_bound = c->iColumn == COLUMN_X && c->usable && op;
    if (!is_bound || count == MAX_BOUNDS) continue;
    operators[count++] = op;
    info->aConstraintUsage[i].argvIndex = info->idxNum + count;
  }
  info->orderByConsumed =
      info->nOrderBy == 1 && info->aOrderBy->iColumn == COLUMN_X && !info->aOrderBy->desc;
  info->estimatedCost = FULL_SCAN_COST / (count + 1);
  info->idxStr = sqlite3_mprintf("%s", operators);
  info->needToFreeIdxStr = true;
  return info->idxStr ? SQLITE_OK : SQLITE_NOMEM;
}

static int open_cursor(sqlite3_vtab *table, sqlite3_vtab_cursor **cursor) {
  (void)table;
  return module_open(sizeof(samples_cursor), cursor);
}

static int close_cursor(sqlite3_vtab_cursor *cursor) {
  buffer_free(&((samples_cursor *)cursor)->data);
  return module_close(cursor);
}

static int filter(sqlite3_vtab_cursor *cursor, int given, const char *operators, int argc,
                  sqlite3_value **argv) {
  samples_cursor *c = (samples_cursor *)cursor;
  if (!given)
    return module_fail(cursor->pVtab, SQLITE_ERROR,
                       "samples() needs its arguments: samples(data, type)");
  const char *name = given > 1 ? (const char *)sqlite3_value_text(argv[1]) : "";
  const sample_type *type = sample_type_named(name);
  value data;
  if (!type)
    return module_fail(cursor->pVtab, SQLITE_ERROR, "bad type name %.40Q; %s", name,
                       sample_type_names);
  if (!name && sqlite3_value_type(argv[1]) != SQLITE_NULL) return SQLITE_NOMEM;
  if (!module_read_bytes(NULL, argv[0], &data)) return SQLITE_NOMEM;
  c->data.size = 0;
  buffer_append(&c->data, data.bytes, data.size);
  c->samples = samples_in(type, c->data.data, c->data.size);
  c->index = 0;
  c->end = (int64_t)c->samples.count;
  window w = window_whole();
  for (int i = given; i < argc; i++) window_narrow(&w, operators[i - given], argv[i]);
  window_apply(w, (axis)AXIS_UNSCALED, &c->index, &c->end);
  return c->data.failed ? SQLITE_NOMEM : SQLITE_OK;
}

static int next(sqlite3_vtab_cursor *cursor) {
  ((samples_cursor *)cursor)->index++;
  return SQLITE_OK;
}

static int eof(sqlite3_vtab_cursor *cursor) {
  return ((samples_cursor *)cursor)->index >= ((samples_cursor *)cursor)->end;
}

static int column(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int i) {
  const samples_cursor *c = (samples_cursor *)cursor;
  value v = {.type = VALUE_INTEGER, .integer = c->index};
  if (i == COLUMN_Y) v = samples_at(&c->samples, (size_t)c->index);
  else if (i == COLUMN_DATA)
    v = (value){.type = VALUE_BLOB, .size = (uint32_t)c->data.size, .bytes = c->data.data};
  else if (i == COLUMN_TYPE) v = value_text(c->samples.type->name);
  module_result(context, &v, SQLITE_TRANSIENT);
  return SQLITE_OK;
}

static int rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *id) {
  *id = ((samples_cursor *)cursor)->index;
  return SQLITE_OK;
}

const sqlite3_module samples_module = {.xConnect = connect_table,
                                       .xBestIndex = best_index,
                                       .xDisconnect = module_disconnect,
                                       .xOpen = open_cursor,
                                       .xClose = close_cursor,
                                       .xFilter = filter,
                                       .xNext = next,
                                       .xEof = eof,
                                       .xColumn = column,
                                       .xRowid = rowid};
