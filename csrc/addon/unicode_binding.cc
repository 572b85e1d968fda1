// Tells JavaScript which ICU was found.
#include "bindings.h"

extern "C" {
#include "../unicode/icu.h"
}

namespace impexp {
namespace {

Napi::Value IcuVersion(const Napi::CallbackInfo &info) {
  const icu_library *icu = icu_find();
  if (!icu->is_found) return info.Env().Null();
  return Napi::String::New(info.Env(), icu->version);
}

} // namespace

void ExportUnicode(Napi::Env env, Napi::Object exports) {
  exports.Set("icuVersion", Napi::Function::New(env, IcuVersion));
}

} // namespace impexp
