// The columns of the pragmas that describe a schema, in the order that SQLite returns them.
#ifndef IMPEXP_EXPORT_PRAGMA_COLUMNS_H
#define IMPEXP_EXPORT_PRAGMA_COLUMNS_H

enum { TABLE_LIST_SCHEMA, TABLE_LIST_NAME, TABLE_LIST_TYPE };

enum {
  TABLE_XINFO_ID,
  TABLE_XINFO_NAME,
  TABLE_XINFO_TYPE,
  TABLE_XINFO_NOT_NULL,
  TABLE_XINFO_DEFAULT,
  TABLE_XINFO_KEY_POSITION, // From 1, or 0 outside the primary key.
  TABLE_XINFO_HIDDEN,       // Not 0 for a generated column.
};

enum {
  INDEX_LIST_NUMBER,
  INDEX_LIST_NAME,
  INDEX_LIST_UNIQUE,
  INDEX_LIST_ORIGIN, // "c" for CREATE INDEX, "u" for UNIQUE, "pk" for PRIMARY KEY.
  INDEX_LIST_PARTIAL,
};

enum {
  INDEX_XINFO_RANK,
  INDEX_XINFO_COLUMN_ID, // Negative for the rowid or an expression.
  INDEX_XINFO_NAME,
  INDEX_XINFO_DESCENDING,
  INDEX_XINFO_COLLATION,
  INDEX_XINFO_IS_KEY, // 0 for the columns at the end, which only locate the row.
};

enum {
  FOREIGN_KEY_LIST_ID,
  FOREIGN_KEY_LIST_RANK,
  FOREIGN_KEY_LIST_PARENT,
  FOREIGN_KEY_LIST_FROM,
  FOREIGN_KEY_LIST_TO, // NULL if the clause names no columns, and so means the primary key.
  FOREIGN_KEY_LIST_ON_UPDATE,
  FOREIGN_KEY_LIST_ON_DELETE,
};

#endif
