// An import's report as JavaScript values.
#include "bindings.h"

extern "C" {
#include "../import/report.h"
}

namespace impexp {
namespace {

// An integer is a bigint, as in a job's settings.
Napi::Value FromValue(Napi::Env env, const value &v) {
  switch (v.type) {
  case VALUE_NULL: return env.Null();
  case VALUE_INTEGER: return Napi::BigInt::New(env, v.integer);
  case VALUE_REAL: return Napi::Number::New(env, v.real);
  case VALUE_BLOB: return Napi::Buffer<char>::Copy(env, v.bytes, v.size);
  default: return Napi::String::New(env, v.bytes, v.size);
  }
}

Napi::Array Columns(Napi::Env env, const part_report &part) {
  auto columns = Napi::Array::New(env);
  for (int i = 0; i < part.column_count; i++) {
    auto column = Napi::Object::New(env);
    column.Set("name", part.columns[i].name);
    column.Set("type", part.columns[i].type);
    columns.Set(static_cast<uint32_t>(i), column);
  }
  return columns;
}

// Each row has a hole for every column that the input does not fill.
Napi::Array Preview(Napi::Env env, const part_report &part) {
  auto rows = Napi::Array::New(env);
  const value *v = part.preview;
  for (int i = 0; i < part.preview_rows; i++) {
    auto row = Napi::Array::New(env);
    for (int place = 0; place < part.preview_width; place++, v++)
      row.Set(static_cast<uint32_t>(v->column), FromValue(env, *v));
    rows.Set(static_cast<uint32_t>(i), row);
  }
  return rows;
}

} // namespace

Napi::Array ReportParts(Napi::Env env, const import_report &report) {
  auto parts = Napi::Array::New(env);
  for (uint32_t i = 0; i < report.count; i++) {
    const part_report &from = report.parts[i];
    auto part = Napi::Object::New(env);
    part.Set("rows", static_cast<double>(from.rows));
    part.Set("bytes", static_cast<double>(from.bytes));
    part.Set("created", from.is_new);
    part.Set("columns", Columns(env, from));
    part.Set("preview", Preview(env, from));
    parts.Set(i, part);
  }
  return parts;
}

} // namespace impexp
