#include "quote.h"

#include "../../sql/module.h"
#include "../../sql/query.h"
#include "../writers.h"
#include "original.h"

static bool is_number(const value *v) { return v->type == VALUE_INTEGER || v->type == VALUE_REAL; }

static void quote(sqlite3_context *context, sqlite3_value *argument, value_writer write_value,
                  blob_style blobs) {
  formatter f = {.style = {.original = true, .raw_line_ends = true, .blobs = blobs}};
  value v;
  if (!query_read_value(argument, &v)) sqlite3_result_error_nomem(context);
  else if (is_number(&v) && write_value != xml_write_value)
    sqlite3_result_value(context, argument); // It stays a number, unless it gets a TYPE attribute.
  else {
    format_value(&f, v, write_value);
    module_result_buffer(context, &f.out, VALUE_TEXT);
  }
}

void quote_sql(sqlite3_context *context, int argc, sqlite3_value **argv) {
  int blobs = argc > 1 ? sqlite3_value_int(argv[1]) : BLOB_SQLITE;
  if (blobs < BLOB_SQLITE || blobs > BLOB_MYSQL) blobs = BLOB_SQLITE;
  if (argc) quote(context, argv[0], sql_write_value, (blob_style)blobs);
}

void quote_csv(sqlite3_context *context, int argc, sqlite3_value **argv) {
  if (argc) quote(context, argv[0], csv_write_value, BLOB_SQLITE);
}

void quote_xml(sqlite3_context *context, int argc, sqlite3_value **argv) {
  bool is_typed = argc > 1 && sqlite3_value_int(argv[1]) > 0;
  if (argc) quote(context, argv[0], is_typed ? xml_write_value : xml_write_content, BLOB_SQLITE);
}

void indent_xml(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  buffer spaces = {0};
  buffer_repeat(&spaces, ' ', (size_t)original_indent(sqlite3_value_int64(argv[0])));
  module_result_buffer(context, &spaces, VALUE_TEXT);
}
