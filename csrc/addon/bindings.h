// What the addon gives lib/. lib/native.ts has the types. lib/ checks all arguments first and words
// the errors; what slips past it is refused here.
#ifndef IMPEXP_ADDON_BINDINGS_H
#define IMPEXP_ADDON_BINDINGS_H

#include <napi.h>

struct import_report;

namespace impexp {

void ExportJob(Napi::Env env, Napi::Object exports);
void ExportSamples(Napi::Env env, Napi::Object exports);
void ExportUnicode(Napi::Env env, Napi::Object exports);
void ExportXml(Napi::Env env, Napi::Object exports);

Napi::Array ReportParts(Napi::Env env, const import_report &report);

inline Napi::Value ThrowOutOfMemory(Napi::Env env) {
  Napi::RangeError::New(env, "out of memory").ThrowAsJavaScriptException();
  return env.Undefined();
}

inline Napi::Value ThrowBadArguments(Napi::Env env) {
  Napi::TypeError::New(env, "the addon was called with bad arguments").ThrowAsJavaScriptException();
  return env.Undefined();
}

inline bool IsArrayOf(Napi::Value value, napi_typedarray_type type) {
  return value.IsTypedArray() && value.As<Napi::TypedArray>().TypedArrayType() == type;
}

} // namespace impexp

#endif
