// The table-valued function impexp_rows, which shows SQLite a run of parsed rows. One INSERT ...
// SELECT from it costs far less than binding and running a statement for each row.
#ifndef IMPEXP_SQL_ROWS_TABLE_H
#define IMPEXP_SQL_ROWS_TABLE_H

#include "query.h"

#define ROWS_TABLE_COLUMNS 100

typedef struct row_run {
  const value *first;
  size_t count, stride; // The stride is the distance from one row's first value to the next one's.
} row_run;

int rows_table_register(sqlite3 *db);

// Appends a SELECT of the first `columns` values of each row.
void rows_table_select(buffer *sql, int columns);

// Binds the rows to a statement made with rows_table_select.
int rows_table_bind(sqlite3_stmt *statement, row_run *rows);

#endif
