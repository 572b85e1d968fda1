#include "unistr.h"

#include "../base/codec.h"
#include "module.h"

static void unistr(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  value text;
  buffer decoded = {0};
  if (sqlite3_value_type(argv[0]) == SQLITE_NULL || !module_read_bytes(context, argv[0], &text))
    return;
  char *out = buffer_reserve(&decoded, text.size);
  char *end = out ? unistr_decode(out, text.bytes, text.size) : NULL;
  if (end) buffer_commit(&decoded, end);
  module_result_buffer(context, &decoded, VALUE_TEXT);
  if (out && !end) module_raise(context, "invalid Unicode escape");
}

int unistr_register(sqlite3 *db) {
  static const sql_function function = {.name = "unistr",
                                        .arguments = 1,
                                        .flags = SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS,
                                        .call = unistr};
  return module_offer_functions(db, &function, 1);
}
