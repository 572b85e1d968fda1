// Reads the typed records that lib/io/records.ts spools. It trusts nothing in the file.
//
// The file is a run of entries. Each is a byte for its kind, four bytes for the size of its body,
// and the body. Numbers of fixed size are little-endian. A `number` is unsigned LEB128: seven bits
// a byte, the low ones first. A `string` is a number for its size, and then its bytes.
//
//   Entry       Body
//   END         Nothing. It tells a whole file from one that was cut off.
//   COLUMN      The name, a string. If the column's type is declared, a second string.
//   RECORD      The line, a number. Then fields, each a byte for its kind, a number for its column
//               and its value. A column without a field is absent, so it gets its default.
//   REJECTION   The line, a number for the error's code, and the message, a string.
//   BAD_TEXT    The line of a record in which half a surrogate pair became U+FFFD.
//
// Columns are numbered from 0 in the order of their entries, which may come between records.
//
//   Field                          Value
//   NULL                           Nothing
//   INTEGER, REAL                  Eight bytes
//   TEXT, UNTYPED, DECIMAL, BLOB   A string
#ifndef IMPEXP_IMPORT_RECORDS_RECORDS_READER_H
#define IMPEXP_IMPORT_RECORDS_RECORDS_READER_H

#include "../reader.h"

extern const reader_format records_format;

#endif
