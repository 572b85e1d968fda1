// The functions on BLOBs. Each takes (bytes, type name, ...), and none needs a connection.
#include "bindings.h"

extern "C" {
#include "../samples/downsample.h"
#include "../samples/path.h"
}

namespace impexp {
namespace {

const sample_type *TypeOf(const Napi::CallbackInfo &info) {
  return sample_type_named(info[1].As<Napi::String>().Utf8Value().c_str());
}

bool HasSamples(const Napi::CallbackInfo &info) {
  return IsArrayOf(info[0], napi_uint8_array) && info[1].IsString() && TypeOf(info);
}

// Whether the value is an array of that type with room for `length` items.
bool Holds(Napi::Value array, napi_typedarray_type type, size_t length) {
  return IsArrayOf(array, type) && array.As<Napi::TypedArray>().ElementLength() >= length;
}

bool IsBetween(Napi::Value number, double least, double most) {
  if (!number.IsNumber()) return false;
  double given = number.As<Napi::Number>().DoubleValue();
  return given >= least && given <= most;
}

// After HasSamples.
samples SamplesOf(const Napi::CallbackInfo &info) {
  auto bytes = info[0].As<Napi::Uint8Array>();
  return samples_in(TypeOf(info), bytes.Data(), bytes.ByteLength());
}

double NumberAt(const Napi::CallbackInfo &info, size_t i) {
  return info[i].As<Napi::Number>().DoubleValue();
}

// (…, out: Uint8Array)
Napi::Value Decode(const Napi::CallbackInfo &info) {
  if (!HasSamples(info)) return ThrowBadArguments(info.Env());
  samples s = SamplesOf(info);
  if (!Holds(info[2], napi_uint8_array, s.count * s.type->size))
    return ThrowBadArguments(info.Env());
  if (s.count) samples_copy_native(&s, info[2].As<Napi::Uint8Array>().Data());
  return info.Env().Undefined();
}

// (…, values: Float64Array | BigInt64Array): fills the bytes, and returns the index of a value that
// does not fit, or -1.
Napi::Value Encode(const Napi::CallbackInfo &info) {
  if (!HasSamples(info)) return ThrowBadArguments(info.Env());
  samples s = SamplesOf(info);
  bool is_real = Holds(info[2], napi_float64_array, s.count);
  if (!is_real && !Holds(info[2], napi_bigint64_array, s.count))
    return ThrowBadArguments(info.Env());
  const double *reals = is_real ? info[2].As<Napi::Float64Array>().Data() : nullptr;
  const int64_t *integers = is_real ? nullptr : info[2].As<Napi::BigInt64Array>().Data();
  for (size_t i = 0; i < s.count; i++) {
    value v = {};
    v.type = is_real ? VALUE_REAL : VALUE_INTEGER;
    if (is_real) v.real = reals[i];
    else v.integer = integers[i];
    if (!sample_store(s.type, v, const_cast<char *>(s.bytes) + i * s.type->size))
      return Napi::Number::New(info.Env(), static_cast<double>(i));
  }
  return Napi::Number::New(info.Env(), -1);
}

// (…, style, xScale, xOffset, yScale, yOffset, z): the text, null, or undefined if it is too long.
Napi::Value Path(const Napi::CallbackInfo &info) {
  Napi::Env env = info.Env();
  bool is_valid = HasSamples(info) && IsBetween(info[2], PATH_SVG, PATH_BLT_Y);
  for (size_t i = 3; i <= 7; i++) is_valid = is_valid && info[i].IsNumber();
  if (!is_valid) return ThrowBadArguments(env);
  samples s = SamplesOf(info);
  path p = {};
  p.style = static_cast<path_style>(NumberAt(info, 2));
  bool fits = path_add_samples(&p, &s, {NumberAt(info, 3), NumberAt(info, 4)},
                               {NumberAt(info, 5), NumberAt(info, 6)}, NumberAt(info, 7));
  Napi::Value result = env.Undefined();
  if (p.text.failed) ThrowOutOfMemory(env);
  else if (fits && path_is_null(&p)) result = env.Null();
  else if (fits) result = Napi::String::New(env, p.text.size ? p.text.data : "", p.text.size);
  buffer_free(&p.text);
  return result;
}

// (…, method, points, x: Float64Array, y: Float64Array): fills x and y, and returns how far.
Napi::Value Downsample(const Napi::CallbackInfo &info) {
  if (!HasSamples(info) || !IsBetween(info[2], DOWNSAMPLE_MINMAX, DOWNSAMPLE_LTTB) ||
      !IsBetween(info[3], 2, UINT32_MAX))
    return ThrowBadArguments(info.Env());
  samples s = SamplesOf(info);
  size_t points = static_cast<size_t>(NumberAt(info, 3));
  size_t room = points < s.count ? points : s.count;
  if (!Holds(info[4], napi_float64_array, room) || !Holds(info[5], napi_float64_array, room))
    return ThrowBadArguments(info.Env());
  double *x = info[4].As<Napi::Float64Array>().Data(), *y = info[5].As<Napi::Float64Array>().Data();
  size_t count = downsample(&s, static_cast<downsample_method>(NumberAt(info, 2)), points, x);
  for (size_t i = 0; i < count; i++) y[i] = samples_real_at(&s, static_cast<size_t>(x[i]));
  return Napi::Number::New(info.Env(), static_cast<double>(count));
}

} // namespace

void ExportSamples(Napi::Env env, Napi::Object exports) {
  exports.Set("decode", Napi::Function::New<Decode>(env));
  exports.Set("encode", Napi::Function::New<Encode>(env));
  exports.Set("path", Napi::Function::New<Path>(env));
  exports.Set("downsample", Napi::Function::New<Downsample>(env));
}

} // namespace impexp
