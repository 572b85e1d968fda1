#include "d1_checks.h"

#include "../pragma_columns.h"
#include "../relations.h"
#include "host_writer.h"

#define NUMBER_BYTES 8
#define ROWS_PER_CHECK 1024
#define LONGEST_LABEL (D1_STATEMENT_BYTES / 2) // Leaves an INSERT room for its values.
#define STORED_COLUMN 3                        // A value of TABLE_XINFO_HIDDEN.

static sqlite3_stmt *table_pragma(dump *d, const char *pragma, const object *table) {
  return query_prepare(d->task, "PRAGMA \"%w\".%s(%Q)", d->catalog.schema, pragma, table->name);
}

// What follows FROM in a query for the table's selected rows.
static const char *source_of(dump *d, const object *table) {
  return arena_format(&d->task->memory, "\"%w\".\"%w\" %s", d->catalog.schema, table->name,
                      table->clause ? table->clause : "");
}

static void check_parents(dump *d, const object *table) {
  task *t = d->task;
  sqlite3_stmt *keys = table_pragma(d, "foreign_key_list", table);
  while (query_step(t, keys)) {
    if (sqlite3_column_int(keys, FOREIGN_KEY_LIST_RANK)) continue;
    const char *name = query_column(t, keys, FOREIGN_KEY_LIST_PARENT);
    const object *parent = catalog_find(&d->catalog, name);
    if (!parent)
      fail(&t->failure, FAIL_CONSTRAINT,
           "D1 enforces foreign keys, and %s refers to the table %s, which does not exist",
           table->name, name);
    else if (!parent->is_selected || parent->clause)
      task_warn(
          t, "ORPHAN_ROWS", 0,
          "%s refers to %s, which is not in the script whole; D1 refuses rows without a parent",
          table->name, name);
  }
  sqlite3_finalize(keys);
}

static void check_orphans(dump *d, const object *table) {
  enum { CHECK_TABLE, CHECK_ROWID, CHECK_PARENT };
  task *t = d->task;
  if (!task_ok(t)) return;
  if (relations_lack_key_collation(t, d->catalog.schema, table->name)) {
    task_warn(t, "ORPHAN_ROWS", 0,
              "the foreign keys of %s were not checked, because a collation is missing; D1 refuses "
              "rows without a parent",
              table->name);
    return;
  }
  sqlite3_stmt *orphans = table_pragma(d, "foreign_key_check", table);
  if (query_step(t, orphans)) {
    const char *fault =
        arena_format(&t->memory,
                     "D1 enforces foreign keys, and %s has rows without a parent in %s; PRAGMA "
                     "foreign_key_check lists them",
                     table->name, query_column(t, orphans, CHECK_PARENT));
    // A condition may well be there to leave them out.
    if (table->clause) task_warn(t, "ORPHAN_ROWS", 0, "%s", fault);
    else fail(&t->failure, FAIL_CONSTRAINT, "%s", fault);
  }
  sqlite3_finalize(orphans);
  if (t->failure.code == FAIL_SQL)
    failure_append(&t->failure, "; D1 enforces foreign keys, so it would take no row of %s",
                   table->name);
}

void d1_check_table(dump *d, const object *table) {
  task *t = d->task;
  int count = 0;
  sqlite3_stmt *columns = table_pragma(d, "table_xinfo", table);
  while (query_step(t, columns)) count++;
  sqlite3_finalize(columns);
  if (count > D1_COLUMNS)
    fail(&t->failure, FAIL_LIMIT, "D1 takes %d columns a table, and %s has %d", D1_COLUMNS,
         table->name, count);
  if (!d->has_data || !object_has_keyword(table, "REFERENCES")) return;
  if (!private_copy_integer(&d->exporter->copy, t, "SELECT 1 FROM %s", source_of(d, table))) return;
  check_parents(d, table);
  check_orphans(d, table);
}

void d1_check_drops(dump *d) {
  task *t = d->task;
  FOR_EACH_OBJECT (o, &d->catalog) {
    if (o->is_selected || !object_has_keyword(o, "REFERENCES")) continue;
    sqlite3_stmt *keys = table_pragma(d, "foreign_key_list", o);
    while (query_step(t, keys)) {
      const object *parent =
          catalog_find(&d->catalog, query_column(t, keys, FOREIGN_KEY_LIST_PARENT));
      const char *action = query_column(t, keys, FOREIGN_KEY_LIST_ON_DELETE);
      bool changes_rows = strcmp(action, "NO ACTION") && strcmp(action, "RESTRICT");
      if (parent && parent->is_selected && changes_rows)
        fail(&t->failure, FAIL_UNSUPPORTED,
             "on D1, dropping %s would run ON DELETE %s on %s; export that table too", parent->name,
             action, o->name);
    }
    sqlite3_finalize(keys);
  }
}

// The section's query, with the generated columns that take room in a row.
static const char *stored_values_query(dump *d, const object *table, const section *rows) {
  task *t = d->task;
  buffer list = {0};
  bool has_generated = false;
  sqlite3_stmt *columns = table_pragma(d, "table_xinfo", table);
  while (query_step(t, columns)) {
    int hidden = sqlite3_column_int(columns, TABLE_XINFO_HIDDEN);
    if (hidden != STORED_COLUMN) continue;
    has_generated = true;
    buffer_format(&list, "\"%w\",", query_column(t, columns, TABLE_XINFO_NAME));
  }
  sqlite3_finalize(columns);
  const char *generated = arena_take(&t->memory, &list);
  if (!has_generated || !task_ok(t)) return rows->query;
  return arena_format(&t->memory, "SELECT %s%s", generated, token_at(rows->query).end);
}

bool d1_check_rows(dump *d, const object *table, const section *rows) {
  task *t = d->task;
  size_t label_size = strlen(rows->label);
  if (label_size > LONGEST_LABEL)
    fail(&t->failure, FAIL_LIMIT, "the names in %s are too long for a statement of D1",
         table->name);
  bool needs_pieces = false;
  sqlite3_stmt *row =
      private_copy_prepare(&d->exporter->copy, t, stored_values_query(d, table, rows), NULL);
  for (int64_t number = 1; query_step(t, row); number++) {
    int columns = sqlite3_column_count(row);
    uint64_t bytes = 0;
    for (int i = 0; i < columns; i++) {
      value v;
      if (!query_read_value(sqlite3_column_value(row, i), &v)) fail_memory(&t->failure);
      if (v.type != VALUE_NULL) bytes += value_has_bytes(&v) ? v.size : NUMBER_BYTES;
    }
    if (bytes > D1_ROW_BYTES)
      fail(&t->failure, FAIL_LIMIT, "D1 takes 2,000,000 bytes a row, and row %lld of %s has %llu",
           (long long)number, table->name, (unsigned long long)bytes);
    needs_pieces |= d1_may_need_pieces(label_size, columns, (size_t)bytes);
    if (number % ROWS_PER_CHECK == 0 || bytes > BATCH_BYTES) task_continue(t);
  }
  private_copy_check(&d->exporter->copy, t, row);
  sqlite3_finalize(row);
  return needs_pieces;
}
