// Shows JavaScript chosen elements of a small XML document.
#include "bindings.h"

extern "C" {
#include "../xml/elements.h"
}

namespace impexp {
namespace {

Napi::String StringOf(Napi::Env env, xml_text text) {
  return Napi::String::New(env, text.size ? text.bytes : "", text.size);
}

// False if the function has thrown.
bool Visit(void *context, xml_text path, const xml_text *attributes, size_t count) {
  const Napi::Function &visit = *static_cast<Napi::Function *>(context);
  Napi::Env env = visit.Env();
  Napi::HandleScope scope(env);
  Napi::Array list = Napi::Array::New(env, count);
  for (uint32_t i = 0; i < count; i++) list.Set(i, StringOf(env, attributes[i]));
  return !visit.Call({StringOf(env, path), list}).IsEmpty();
}

Napi::Value VisitXml(const Napi::CallbackInfo &info) {
  Napi::Env env = info.Env();
  if (!IsArrayOf(info[0], napi_uint8_array) || !info[1].IsString() || !info[2].IsFunction())
    return ThrowBadArguments(env);
  Napi::Uint8Array bytes = info[0].As<Napi::Uint8Array>();
  char names[256];
  if (napi_get_value_string_utf8(env, info[1], names, sizeof names, nullptr) != napi_ok)
    return ThrowBadArguments(env);
  Napi::Function visit = info[2].As<Napi::Function>();

  failure problem = {};
  xml_text document = {reinterpret_cast<const char *>(bytes.Data()), bytes.ByteLength()};
  xml_visit_elements(document, names, Visit, &visit, &problem);
  if (!problem.code || env.IsExceptionPending()) return env.Undefined();
  Napi::Object result = Napi::Object::New(env);
  result.Set("code", failure_name(problem.code));
  result.Set("message", problem.message);
  result.Set("line", static_cast<double>(problem.line));
  return result;
}

} // namespace

void ExportXml(Napi::Env env, Napi::Object exports) {
  exports.Set("visitXml", Napi::Function::New(env, VisitXml));
}

} // namespace impexp
