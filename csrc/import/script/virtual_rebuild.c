#include "virtual_rebuild.h"

#include "../../sql/query.h"
#include "../../sql/virtual_definition.h"

#define RTREE_NODE_HEADER 4 // A 16-bit depth and a 16-bit count of cells.
#define RTREE_ID_BYTES 8
#define RTREE_COORDINATE_BYTES 4

// The columns of refill_rtree's query. The extras are the table's auxiliary columns.
enum { ROW_NODE, ROW_ID, ROW_NODE_NUMBER, ROW_FIRST_EXTRA };

// Whether the rows are rebuilt from this shadow table. It is copied to temp.impexp_<suffix>.
static bool is_needed(const char *suffix) { return strstr("content config rowid node", suffix); }

static bool has_rows(task *t, const char *name, const char *suffix) {
  return query_integer(t,
                       "SELECT 1 FROM main.sqlite_master WHERE type = 'table' AND name = '%q_%q'",
                       name, suffix) &&
         query_integer(t, "SELECT 1 FROM main.\"%w_%w\"", name, suffix);
}

bool virtual_has_no_content(task *t, const char *name, const char *sql) {
  virtual_table table = virtual_table_describe(&t->memory, sql);
  const char *const *suffix = virtual_table_shadows(&table);
  while (*suffix && !has_rows(t, name, *suffix)) suffix++;
  return !*suffix && table.storage != STORAGE_UNKNOWN;
}

static uint32_t read_big_endian(const uint8_t *p) {
  return (uint32_t)p[0] << 24 | (uint32_t)p[1] << 16 | (uint32_t)p[2] << 8 | p[3];
}

// A node is a header and then cells, each an id and its coordinates, all big-endian. Returns the
// coordinates of the cell with this id, or NULL.
static const uint8_t *find_cell(const uint8_t *node, int size, int coordinates, int64_t id) {
  if (size < RTREE_NODE_HEADER) return NULL;
  int cell_size = RTREE_ID_BYTES + RTREE_COORDINATE_BYTES * coordinates;
  int cells = node[2] << 8 | node[3];
  int at = RTREE_NODE_HEADER;
  for (int i = 0; i < cells && at + cell_size <= size; i++) {
    const uint8_t *cell = node + at;
    uint64_t cell_id = (uint64_t)read_big_endian(cell) << 32 | read_big_endian(cell + 4);
    if (cell_id == (uint64_t)id) return cell + RTREE_ID_BYTES;
    at += cell_size;
  }
  return NULL;
}

static double read_coordinate(const virtual_table *table, const uint8_t *bytes) {
  union {
    uint32_t bits;
    int32_t integer;
    float real;
  } coordinate = {read_big_endian(bytes)};
  bool holds_reals = !sqlite3_stricmp(table->module, "rtree");
  return holds_reals ? (double)coordinate.real : (double)coordinate.integer;
}

static void refill_rtree(task *t, const virtual_table *table, const char *name) {
  sqlite3_stmt *rows = query_prepare(
      t,
      "SELECT n.data, r.* FROM temp.impexp_node AS n JOIN temp.impexp_rowid AS r USING (nodeno)");
  int columns = (int)query_integer(t, "SELECT count(*) FROM pragma_table_info(%Q, 'main')", name);
  int extras = sqlite3_column_count(rows) - ROW_FIRST_EXTRA;
  int coordinates = columns - 1 - extras;
  buffer marks = {0};
  for (int i = 1; i < columns; i++) buffer_append_text(&marks, ",?");
  sqlite3_stmt *insert =
      query_prepare(t, "INSERT INTO main.\"%w\" VALUES(?%s)", name, arena_take(&t->memory, &marks));
  while (query_step(t, rows)) {
    int64_t id = sqlite3_column_int64(rows, ROW_ID);
    const uint8_t *node = sqlite3_column_blob(rows, ROW_NODE);
    const uint8_t *cell =
        node && coordinates > 0
            ? find_cell(node, sqlite3_column_bytes(rows, ROW_NODE), coordinates, id)
            : NULL;
    if (!cell)
      fail(&t->failure, FAIL_CORRUPT, "the R*Tree %s has no cell for row %lld", name,
           (long long)id);
    sqlite3_bind_int64(insert, 1, id);
    for (int i = 0; cell && i < coordinates; i++)
      sqlite3_bind_double(insert, 2 + i, read_coordinate(table, cell + RTREE_COORDINATE_BYTES * i));
    for (int i = 0; i < extras; i++)
      if (sqlite3_bind_value(insert, 2 + coordinates + i,
                             sqlite3_column_value(rows, ROW_FIRST_EXTRA + i)))
        fail_memory(&t->failure);
    query_step(t, insert);
    sqlite3_reset(insert);
  }
  sqlite3_finalize(rows);
  sqlite3_finalize(insert);
}

static void refill(task *t, const virtual_table *table, const char *name) {
  if (table->is_fts5)
    query_run(t,
              "INSERT INTO main.\"%w\"(\"%w\", rank) SELECT k, v FROM temp.impexp_config WHERE k "
              "<> 'version'",
              name, name);
  if (table->storage == STORAGE_RTREE) refill_rtree(t, table, name);
  else if (table->storage == STORAGE_EXTERNAL)
    query_run(t, "INSERT INTO main.\"%w\"(\"%w\") VALUES('rebuild')", name, name);
  else if (table->storage == STORAGE_TEXT)
    query_run(t, "INSERT INTO main.\"%w\"(%s) SELECT * FROM temp.impexp_content", name,
              virtual_table_columns(t, table, "main", name));
}

bool virtual_rebuild(task *t, const char *name, const char *sql) {
  virtual_table table = virtual_table_describe(&t->memory, sql);
  bool has_content = !virtual_has_no_content(t, name, sql);
  if ((table.storage == STORAGE_INDEX || table.encodes_text) &&
      has_rows(t, name, table.is_fts5 ? "idx" : "segdir"))
    return fail(&t->failure, FAIL_SQL,
                "the full-text table %s can only be restored by writing its shadow tables", name);

  for (const char *const *suffix = virtual_table_shadows(&table); *suffix; suffix++) {
    if (has_content && is_needed(*suffix))
      query_run(t, "CREATE TEMP TABLE impexp_%s AS SELECT * FROM main.\"%w_%w\"", *suffix, name,
                *suffix);
    query_run(t, "DROP TABLE IF EXISTS main.\"%w_%w\"", name, *suffix);
  }
  query_run(t, "%s", sql);
  if (has_content) refill(t, &table, name);
  for (const char *const *suffix = virtual_table_shadows(&table); has_content && *suffix; suffix++)
    if (is_needed(*suffix)) query_run(t, "DROP TABLE temp.impexp_%s", *suffix);
  if (has_content && table.storage == STORAGE_EXTERNAL)
    task_warn(t, "INDEX_REBUILT", 0,
              "in defensive mode, the full-text index %s was rebuilt from its content table", name);
  return task_ok(t);
}
