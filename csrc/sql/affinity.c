#include "affinity.h"

#include <string.h>

#include "../base/sqlite.h"

int type_mentions(const char *type, const char *part) {
  while (*type && sqlite3_strnicmp(type, part, (int)strlen(part))) type++;
  return *type != 0;
}

// In a translated dump's DECIMAL BLOB, the second word only takes the affinity away.
static int is_for_wide_numbers(const char *type) {
  return type_mentions(type, "DECIMAL BLOB") || type_mentions(type, "MONEY BLOB") ||
         type_mentions(type, "BIT BLOB");
}

column_kind column_kind_of(const char *type) {
  if (type_mentions(type, "INT")) return KIND_NUMBER;
  if (type_mentions(type, "CHAR") || type_mentions(type, "CLOB") || type_mentions(type, "TEXT"))
    return KIND_TEXT;
  if (type_mentions(type, "BLOB")) return is_for_wide_numbers(type) ? KIND_ANY : KIND_BLOB;
  if (!*type || !sqlite3_stricmp(type, "ANY")) return KIND_ANY;
  if (type_mentions(type, "REAL") || type_mentions(type, "FLOA") || type_mentions(type, "DOUB"))
    return KIND_REAL;
  return KIND_NUMBER;
}

column_purpose column_purpose_of(const char *type) {
  column_kind kind = column_kind_of(type);
  if (kind == KIND_REAL) return FOR_NUMBERS;
  if (kind != KIND_NUMBER) return FOR_OTHER;
  if (type_mentions(type, "BOOL") || !sqlite3_stricmp(type, "BIT")) return FOR_TRUTH;
  if (type_mentions(type, "POINT") || type_mentions(type, "INTERVAL")) return FOR_OTHER;
  if (type_mentions(type, "INT")) return FOR_INTEGERS;
  if (type_mentions(type, "ENUM")) return FOR_OTHER;
  if (type_mentions(type, "NUM") || type_mentions(type, "DEC") || type_mentions(type, "MONEY"))
    return FOR_NUMBERS;
  return FOR_OTHER;
}
