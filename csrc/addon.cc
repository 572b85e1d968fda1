// The entry point that Node calls. This file and addon/ are the only code that knows Node.
#include "addon/bindings.h"

static Napi::Object Init(Napi::Env env, Napi::Object exports) {
  impexp::ExportJob(env, exports);
  impexp::ExportSamples(env, exports);
  impexp::ExportUnicode(env, exports);
  impexp::ExportXml(env, exports);
  return exports;
}

NODE_API_MODULE(impexp, Init)
