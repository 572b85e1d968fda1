// The virtual table blobtoxy: a query on the master, and a row for each sample of each of its rows.
#include <stdlib.h>

#include "../connection/connection.h"
#include "functions.h"
#include "row_identity.h"
#include "xy_plan.h"

typedef struct xy_table {
  sqlite3_vtab base;
  struct task task; // Owns the definition.
  xy_definition definition;
  struct connection *connection;
  bool is_reading;
} xy_table;

typedef struct xy_cursor {
  sqlite3_vtab_cursor base;
  sqlite3_stmt *master;
  struct window window;
  row_identities seen;

  // Of the master's current row.
  value key;
  struct samples samples;
  axis x, y;
  int64_t row_id, index, end; // The index is at the end only after the last row.
  uint64_t rowid;             // Counts on from the last key that was an integer.
  int64_t plain_samples;      // How many are integers that need no scaling.
  bool scales_x;
} xy_cursor;

static int disconnect_table(sqlite3_vtab *table) {
  task_free(&((xy_table *)table)->task);
  return module_disconnect(table);
}

static int open_table(sqlite3 *db, void *aux, int argc, const char *const *argv, sqlite3_vtab **out,
                      char **error, bool is_new) {
  xy_table *table = calloc(1, sizeof *table);
  if (!table) return SQLITE_NOMEM;
  task *t = &table->task;
  t->db = db;
  table->connection = aux;
  const char *declaration =
      xy_parse(&table->definition, t, argc, argv) ? xy_describe(&table->definition, t) : NULL;
  // A table whose master has gone says so when it is read, and can still be dropped.
  bool lacks_master = t->failure.code == FAIL_SQL || t->failure.code == FAIL_NO_SUCH_TABLE;
  if (!is_new && declaration && lacks_master) failure_clear(&t->failure);
  int result = module_declare(t, declaration, error);
  if (result == SQLITE_OK) *out = &table->base;
  else disconnect_table(&table->base);
  return result;
}

static int create_table(sqlite3 *db, void *aux, int argc, const char *const *argv,
                        sqlite3_vtab **out, char **error) {
  return open_table(db, aux, argc, argv, out, error, true);
}

static int connect_table(sqlite3 *db, void *aux, int argc, const char *const *argv,
                         sqlite3_vtab **out, char **error) {
  return open_table(db, aux, argc, argv, out, error, false);
}

static int best_index(sqlite3_vtab *table, sqlite3_index_info *info) {
  return xy_best_index(&((xy_table *)table)->definition, info);
}

static int open_cursor(sqlite3_vtab *table, sqlite3_vtab_cursor **cursor) {
  (void)table;
  return module_open(sizeof(xy_cursor), cursor);
}

static int close_cursor(sqlite3_vtab_cursor *cursor) {
  sqlite3_finalize(((xy_cursor *)cursor)->master);
  row_identities_free(&((xy_cursor *)cursor)->seen);
  return module_close(cursor);
}

static int report(xy_table *table, int result) {
  return module_fail(&table->base, result, "%s", sqlite3_errmsg(table->task.db));
}

static int step_master(xy_table *table, xy_cursor *c) {
  if (table->is_reading)
    return module_fail(&table->base, SQLITE_ERROR, "the blobtoxy table over %s reads from itself",
                       table->definition.table);
  table->is_reading = true;
  table->connection->file_bans++;
  int result = sqlite3_step(c->master);
  table->connection->file_bans--;
  table->is_reading = false;
  return result == SQLITE_ROW || result == SQLITE_DONE ? result : report(table, result);
}

static bool read_master_row(const xy_definition *d, xy_cursor *c) {
  value data;
  double scales[SCALE_COUNT];
  bool is_null = sqlite3_column_type(c->master, MASTER_DATA) == SQLITE_NULL;
  if (!query_read_value(sqlite3_column_value(c->master, MASTER_KEY), &c->key) ||
      !module_read_bytes(NULL, sqlite3_column_value(c->master, MASTER_DATA), &data))
    return false;
  if (c->key.type == VALUE_BLOB && !c->key.size) c->key.bytes = "";
  for (int i = 0; i < SCALE_COUNT; i++)
    scales[i] =
        d->scale_names[i] ? sqlite3_column_double(c->master, MASTER_SCALES + i) : d->scales[i];
  c->x = (axis){scales[X_SCALE], scales[X_OFFSET]};
  c->y = (axis){scales[Y_SCALE], scales[Y_OFFSET]};
  c->samples = samples_in(d->type, data.bytes, data.size);
  c->plain_samples = d->scales_y || sample_is_real(d->type) ? 0 : (int64_t)c->samples.count;
  c->index = d->start;
  if (is_null) c->end = 0;
  else if (d->length) c->end = d->start + d->length;
  else c->end = (int64_t)c->samples.count;
  window_apply(c->window, c->x, &c->index, &c->end);
  c->row_id = sqlite3_column_int64(c->master, MASTER_ROWID);
  return d->has_rowid || row_identify(&c->seen, &c->key, &data, &c->row_id);
}

NEVER_INLINE int next_master_row(xy_cursor *c) {
  xy_table *table = (xy_table *)c->base.pVtab;
  if (c->end && c->key.type == VALUE_INTEGER) c->rowid = (uint64_t)c->key.integer + 1;
  while (c->index >= c->end) {
    int result = step_master(table, c);
    if (result != SQLITE_ROW) return result == SQLITE_DONE ? SQLITE_OK : result;
    if (!read_master_row(&table->definition, c)) return SQLITE_NOMEM;
  }
  return SQLITE_OK;
}

// This and column() run for every sample, so each leaves its rare cases to a function of its own.
static int next(sqlite3_vtab_cursor *cursor) {
  xy_cursor *c = (xy_cursor *)cursor;
  c->rowid++;
  c->index++;
  return c->index < c->end ? SQLITE_OK : next_master_row(c);
}

// A join asks for the same statement again and again.
static int prepare_master(xy_table *table, xy_cursor *c, const char *sql) {
  sqlite3_reset(c->master);
  if (c->master && !strcmp(sqlite3_sql(c->master), sql)) return SQLITE_OK;
  sqlite3_finalize(c->master);
  int result = sqlite3_prepare_v2(table->task.db, sql, -1, &c->master, NULL);
  return result == SQLITE_OK ? result : report(table, result);
}

static int filter(sqlite3_vtab_cursor *cursor, int order, const char *plan, int argc,
                  sqlite3_value **argv) {
  (void)argc;
  xy_cursor *c = (xy_cursor *)cursor;
  xy_table *table = (xy_table *)cursor->pVtab;
  buffer sql = {0};
  buffer bindings = {0};
  c->index = 0;
  c->end = 0;
  c->rowid = UINT64_MAX; // next() below makes it 0.
  c->scales_x = table->definition.scales_x;
  row_identities_free(&c->seen);
  int result = xy_build_scan(&table->definition, order, plan, argv, &sql, &bindings, &c->window);
  if (result == SQLITE_OK) result = prepare_master(table, c, sql.data);
  for (size_t i = 0; i < buffer_count(&bindings, sqlite3_value *); i++) {
    sqlite3_value *v = buffer_items(&bindings, sqlite3_value *)[i];
    if (result == SQLITE_OK) result = sqlite3_bind_value(c->master, (int)i + 1, v);
    sqlite3_value_free(v);
  }
  buffer_free(&sql);
  buffer_free(&bindings);
  return result == SQLITE_OK ? next(cursor) : result;
}

static int eof(sqlite3_vtab_cursor *cursor) {
  return ((xy_cursor *)cursor)->index >= ((xy_cursor *)cursor)->end;
}

// Past the end of the BLOB, y stays NULL.
static void return_y(const xy_definition *d, const xy_cursor *c, sqlite3_context *context) {
  if ((uint64_t)c->index >= c->samples.count) return;
  size_t index = (size_t)c->index;
  if (d->scales_y) {
    sqlite3_result_double(context, axis_apply(c->y, samples_real_at(&c->samples, index)));
  } else {
    value y = samples_at(&c->samples, index);
    module_result(context, &y, SQLITE_STATIC);
  }
}

static int64_t hidden_column(const xy_cursor *c, int which) {
  if (which == XY_INDEX) return c->index;
  if (which == XY_ROW_ID) return c->row_id;
  return c->key.type == VALUE_INTEGER ? c->key.integer : (int64_t)c->rowid;
}

NEVER_INLINE int any_column(const xy_cursor *c, sqlite3_context *context, int i) {
  const xy_definition *d = &((xy_table *)c->base.pVtab)->definition;
  int first_hidden = XY_OTHERS + d->other_count;
  if (i == XY_Y) return_y(d, c, context);
  else if (i == XY_X && d->scales_x)
    sqlite3_result_double(context, axis_apply(c->x, (double)c->index));
  else if (i == XY_X) sqlite3_result_int64(context, c->index);
  else if (i == XY_KEY) module_result(context, &c->key, SQLITE_TRANSIENT);
  else if (i < first_hidden)
    sqlite3_result_value(context, sqlite3_column_value(c->master, i - XY_OTHERS + MASTER_OTHERS));
  else sqlite3_result_int64(context, hidden_column(c, i - first_hidden));
  return SQLITE_OK;
}

static int column(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int i) {
  const xy_cursor *c = (xy_cursor *)cursor;
  int64_t n = c->index;
  if (i == XY_Y) {
    if (n >= c->plain_samples) return any_column(c, context, i);
    n = samples_integer_at(&c->samples, (size_t)n);
  } else if (i != XY_X || c->scales_x) {
    return any_column(c, context, i);
  }
  sqlite3_result_int64(context, n);
  return SQLITE_OK;
}

const sqlite3_module xy_module = {.xCreate = create_table,
                                  .xConnect = connect_table,
                                  .xBestIndex = best_index,
                                  .xDisconnect = disconnect_table,
                                  .xDestroy = disconnect_table,
                                  .xOpen = open_cursor,
                                  .xClose = close_cursor,
                                  .xFilter = filter,
                                  .xNext = next,
                                  .xEof = eof,
                                  .xColumn = column};
