// The class Job. Everything here runs on the JavaScript thread that made the job.
#include <utility>

#include "bindings.h"
#include "lifeline.h"

extern "C" {
#include "../job/job.h"
#include "../job/tick.h"
}

namespace impexp {
namespace {

// The room that a huge value took is given back.
constexpr size_t LARGEST_SPARE = 16 << 20;

// In the order of job_state.
const char *const states[] = {"ready", "running", "paused", "staged", "done"};

Napi::Number Count(Napi::Env env, int64_t n) {
  return Napi::Number::New(env, static_cast<double>(n));
}

bool IsSetting(Napi::Value entry) {
  if (!entry.IsArray() || !entry.As<Napi::Array>().Get(0u).IsString()) return false;
  Napi::Value v = entry.As<Napi::Array>().Get(1u);
  if (IsArrayOf(v, napi_uint8_array)) return v.As<Napi::Uint8Array>().ByteLength() <= UINT32_MAX;
  return v.IsBigInt() || v.IsNumber() || v.IsString() || v.IsNull();
}

bool AreSettings(Napi::Value list) {
  if (!list.IsArray()) return false;
  auto entries = list.As<Napi::Array>();
  for (uint32_t i = 0; i < entries.Length(); i++)
    if (!IsSetting(entries.Get(i))) return false;
  return true;
}

bool AddOption(options *o, const std::string &name, Napi::Value from) {
  value v = {};
  std::string text;
  bool lossless;
  v.type = VALUE_NULL;
  if (from.IsBigInt()) {
    v.type = VALUE_INTEGER;
    v.integer = from.As<Napi::BigInt>().Int64Value(&lossless);
  } else if (from.IsNumber()) {
    v.type = VALUE_REAL;
    v.real = from.As<Napi::Number>().DoubleValue();
  } else if (from.IsString()) {
    text = from.As<Napi::String>();
    v.type = VALUE_TEXT;
    v.bytes = text.data();
    v.size = static_cast<uint32_t>(text.size());
  } else if (from.IsTypedArray()) {
    auto bytes = from.As<Napi::Uint8Array>();
    v.type = VALUE_BLOB;
    v.bytes = reinterpret_cast<const char *>(bytes.Data());
    v.size = static_cast<uint32_t>(bytes.ByteLength());
  }
  return options_add(o, name.c_str(), v);
}

Napi::Object Report(Napi::Env env, const char *code, const char *message, int64_t line) {
  auto report = Napi::Object::New(env);
  report.Set("code", code);
  report.Set("message", message);
  if (line) report.Set("line", Count(env, line));
  return report;
}

class Job : public Napi::ObjectWrap<Job> {
public:
  // (id, [name, value][], onTick?)
  explicit Job(const Napi::CallbackInfo &info) : ObjectWrap(info) {
    if (!info[0].IsNumber() || !AreSettings(info[1])) {
      ThrowBadArguments(info.Env());
      return;
    }
    job_ = job_create(info[0].As<Napi::Number>());
    auto entries = info[1].As<Napi::Array>();
    bool has_memory = job_ != nullptr;
    for (uint32_t i = 0; has_memory && i < entries.Length(); i++) {
      auto entry = entries.Get(i).As<Napi::Array>();
      has_memory = AddOption(&job_->options, entry.Get(0u).As<Napi::String>(), entry.Get(1u));
    }
    if (!has_memory) ThrowOutOfMemory(info.Env());
    if (!has_memory || !info[2].IsFunction()) return;
    on_tick_ = Napi::Persistent(info[2].As<Napi::Function>());
    job_->listener = Tick;
    job_->listener_context = this;
    job_->task.on_tick = job_tick;
    job_->task.tick_context = job_;
  }

  // Also runs when a worker ends with the job still going.
  ~Job() override { Drop(); }

  static Napi::Function Define(Napi::Env env) {
    return DefineClass(
        env, "Job",
        {InstanceMethod<&Job::Cancel>("cancel"), InstanceMethod<&Job::Progress>("progress"),
         InstanceMethod<&Job::State>("state"), InstanceMethod<&Job::Outcome>("outcome"),
         InstanceMethod<&Job::Take>("take"), InstanceMethod<&Job::Steps>("steps"),
         InstanceMethod<&Job::EndWithThread>("endWithThread"),
         InstanceMethod<&Job::Release>("release")});
  }

private:
  // Only synchronous drivers ask for ticks, so we are inside one of their calls, on this thread.
  static void Tick(void *context) {
    auto *self = static_cast<Job *>(context);
    if (!self->job_) return;
    napi_env env = self->Env();
    Napi::HandleScope scope(env);
    napi_value callback = self->on_tick_.Value();
    if (napi_call_function(env, callback, callback, 0, nullptr, nullptr) != napi_ok && self->job_)
      job_cancel(self->job_);
  }

  bool IsIdle() const { return job_ && job_get_state(job_) != JOB_RUNNING; }

  void Cancel(const Napi::CallbackInfo &) {
    if (job_) job_cancel(job_);
  }

  Napi::Value Progress(const Napi::CallbackInfo &info) {
    Napi::Env env = info.Env();
    auto progress = Napi::Object::New(env);
    progress.Set("rows", Count(env, job_ ? shared_load(&job_->task.rows) : 0));
    progress.Set("bytes", Count(env, job_ ? shared_load(&job_->task.bytes) : 0));
    int64_t total = job_ ? shared_load(&job_->task.total_bytes) : 0;
    if (total) progress.Set("totalBytes", Count(env, total));
    int64_t part = job_ ? shared_load(&job_->task.part) : 0;
    if (part) progress.Set("part", Count(env, part));
    if (part) progress.Set("earlierBytes", Count(env, shared_load(&job_->task.earlier_bytes)));
    return progress;
  }

  Napi::Value State(const Napi::CallbackInfo &info) {
    return Napi::String::New(info.Env(), states[job_ ? job_get_state(job_) : JOB_DONE]);
  }

  Napi::Value Outcome(const Napi::CallbackInfo &info) {
    Napi::Env env = info.Env();
    auto outcome = Napi::Object::New(env);
    auto warnings = Napi::Array::New(env);
    job_state state = job_ ? job_get_state(job_) : JOB_DONE;
    outcome.Set("state", states[state]);
    outcome.Set("warnings", warnings);
    if (!IsIdle()) return outcome;

    const task &t = job_->task;
    for (uint32_t i = 0; state == JOB_DONE && i < buffer_count(&t.warnings, warning); i++) {
      const warning &w = buffer_items(&t.warnings, warning)[i];
      auto report = Report(env, w.code, w.message, w.line);
      if (w.part) report.Set("part", Count(env, w.part));
      warnings.Set(i, report);
    }
    if (t.failure.code) {
      auto report = Report(env, failure_name(t.failure.code), t.failure.message, t.failure.line);
      if (t.failure.sqlite_code) report.Set("sqliteCode", t.failure.sqlite_code);
      outcome.Set("failure", report);
    } else if (state == JOB_DONE) {
      outcome.Set("parts", ReportParts(env, job_->report));
    }
    if (job_->exporter.output.temporary)
      outcome.Set("temporaryPath", job_->exporter.output.temporary);
    if (job_->errands.sql.size) outcome.Set("errands", buffer_text(&job_->errands.sql));
    if (job_->errands.undo) outcome.Set("undoErrands", job_->errands.undo);
    return outcome;
  }

  // (meanwhile?) The callback may start the next step, which then runs while the text is copied.
  // A copy it must be: Electron allows no Buffer over memory of ours.
  Napi::Value Take(const Napi::CallbackInfo &info) {
    Napi::Env env = info.Env();
    buffer text = std::exchange(spare_, buffer{});
    if (IsIdle()) exporter_take(&job_->exporter, &text);
    if (info[0].IsFunction()) info[0].As<Napi::Function>().Call({});
    Napi::Value chunk;
    if (text.failed) ThrowOutOfMemory(env);
    else chunk = Napi::Buffer<char>::Copy(env, text.size ? text.data : "", text.size);
    if (job_ && !text.failed && text.size <= LARGEST_SPARE) std::swap(text, spare_);
    spare_.size = 0;
    buffer_free(&text);
    return chunk;
  }

  void Release(const Napi::CallbackInfo &) {
    Drop();
    on_tick_.Reset();
  }

  void Drop() {
    lifeline_.Cut();
    if (job_) job_release(job_);
    job_ = nullptr;
    buffer_free(&spare_);
  }

  void EndWithThread(const Napi::CallbackInfo &info) {
    if (job_) lifeline_.Tie(info.Env(), job_);
  }

  Napi::Value Steps(const Napi::CallbackInfo &info) {
    return Count(info.Env(), job_ ? job_count_steps(job_) : -1);
  }

  job *job_ = nullptr;
  buffer spare_ = {}; // Empty. The exporter gets it in exchange for its next chunk.
  Lifeline lifeline_;
  Napi::FunctionReference on_tick_;
};

} // namespace

void ExportJob(Napi::Env env, Napi::Object exports) { exports.Set("Job", Job::Define(env)); }

} // namespace impexp
