#include "shape.h"

#include "pragma_columns.h"

shape shape_read(task *t, const char *schema, const object *table) {
  static const char *const rowid_names[] = {"rowid", "_rowid_", "oid"};
  bool is_hidden[COUNT_OF(rowid_names)] = {false};
  shape s = {0};
  buffer list = {0};
  sqlite3_stmt *columns = query_prepare(t, "PRAGMA \"%w\".table_xinfo(%Q)", schema, table->name);
  while (query_step(t, columns)) {
    const char *name = query_column(t, columns, TABLE_XINFO_NAME);
    for (size_t i = 0; i < COUNT_OF(rowid_names); i++)
      is_hidden[i] |= !sqlite3_stricmp(name, rowid_names[i]);
    s.key_columns += sqlite3_column_int(columns, TABLE_XINFO_KEY_POSITION) > 0;
    if (!sqlite3_column_int(columns, TABLE_XINFO_HIDDEN))
      buffer_format(&list, "%s\"%w\"", list.size ? "," : "", name);
  }
  sqlite3_finalize(columns);
  s.columns = arena_take(&t->memory, &list);
  for (size_t i = 0; i < COUNT_OF(rowid_names) && !s.rowid; i++)
    if (!is_hidden[i]) s.rowid = rowid_names[i];
  return s;
}
