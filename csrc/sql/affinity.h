// What a column's declared type means.
#ifndef IMPEXP_SQL_AFFINITY_H
#define IMPEXP_SQL_AFFINITY_H

typedef enum column_kind { KIND_ANY, KIND_TEXT, KIND_NUMBER, KIND_REAL, KIND_BLOB } column_kind;

// SQLite's rules of affinity, except that a column without a type is KIND_ANY, as is one for
// wide numbers.
column_kind column_kind_of(const char *declared_type);

// What a column is meant for. SQLite takes any unknown type for numeric, such as DATE or STRING.
typedef enum column_purpose { FOR_OTHER, FOR_INTEGERS, FOR_NUMBERS, FOR_TRUTH } column_purpose;

column_purpose column_purpose_of(const char *declared_type);

// Whether the type holds `part`, in any case.
int type_mentions(const char *declared_type, const char *part);

#endif
