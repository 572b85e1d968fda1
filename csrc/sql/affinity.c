#include "affinity.h"

#include <string.h>

#include "../base/sqlite.h"

int type_mentions(const char *type, const char *part) {
  while (*type && sqlite3_strnicmp(type, part, (int)strlen(part))) type++;
  return *type != 0;
}

column_kind column_kind_of(const char *type) {
  if (type_mentions(type, "INT")) return KIND_NUMBER;
  if (type_mentions(type, "CHAR") || type_mentions(type, "CLOB") || type_mentions(type, "TEXT"))
    return KIND_TEXT;
  if (type_mentions(type, "BLOB")) return KIND_BLOB;
  if (!*type || !sqlite3_stricmp(type, "ANY")) return KIND_ANY;
  if (type_mentions(type, "REAL") || type_mentions(type, "FLOA") || type_mentions(type, "DOUB"))
    return KIND_REAL;
  return KIND_NUMBER;
}
