// Node-API for the Windows binaries that Visual Studio does not build. An import has to name its
// module, but the host may be node.exe, Electron, or a program without Node, such as sqlite3.exe.
// So each function is defined here, and looks up the host's when it is first called.
// In a Visual Studio build, node-gyp's delay-load hook does the same.
#ifdef __MINGW32__

// These definitions are neither imports nor exports.
#undef BUILDING_NODE_EXTENSION
#undef NAPI_EXTERN
#define NAPI_EXTERN

#include <node_api.h>
#include <windows.h>

#include <atomic>
#include <cstdlib>
#include <tuple>

namespace {

using AnyFunction = void (*)();

AnyFunction FindInHost(const char *name) {
  FARPROC found = GetProcAddress(GetModuleHandleW(nullptr), name);
  if (!found) {
    HMODULE embedded = GetModuleHandleW(L"libnode.dll");
    if (embedded) found = GetProcAddress(embedded, name);
  }
  return reinterpret_cast<AnyFunction>(found);
}

// The host's counterpart of `Own`, or null. Threads that race here store the same address.
template <auto Own> decltype(Own) Hosted(const char *name) {
  static std::atomic<AnyFunction> known{nullptr};
  AnyFunction function = known.load(std::memory_order_relaxed);
  if (!function) {
    function = FindInHost(name);
    known.store(function, std::memory_order_relaxed);
  }
  return reinterpret_cast<decltype(Own)>(function);
}

// Only for its type, so that each signature comes from Node's headers.
template <size_t Index, typename... Types>
std::tuple_element_t<Index, std::tuple<Types...>> ParameterOf(napi_status (*)(Types...));

} // namespace

#define PARAMETER(name, index) decltype(ParameterOf<index>(name)) a##index
#define ARGUMENT(name, index) a##index

#define LIST_1(item, name) item(name, 0)
#define LIST_2(item, name) LIST_1(item, name), item(name, 1)
#define LIST_3(item, name) LIST_2(item, name), item(name, 2)
#define LIST_4(item, name) LIST_3(item, name), item(name, 3)
#define LIST_5(item, name) LIST_4(item, name), item(name, 4)
#define LIST_6(item, name) LIST_5(item, name), item(name, 5)
#define LIST_7(item, name) LIST_6(item, name), item(name, 6)
#define LIST_8(item, name) LIST_7(item, name), item(name, 7)
#define LIST_9(item, name) LIST_8(item, name), item(name, 8)
#define LIST_10(item, name) LIST_9(item, name), item(name, 9)
#define LIST_11(item, name) LIST_10(item, name), item(name, 10)

#define FORWARD(name, count)                                                                       \
  napi_status NAPI_CDECL name(LIST_##count(PARAMETER, name)) {                                     \
    auto hosted = Hosted<name>(#name);                                                             \
    return hosted ? hosted(LIST_##count(ARGUMENT, name)) : napi_generic_failure;                   \
  }

// When the linker misses a Node-API function, add it here with its number of parameters.
FORWARD(napi_add_finalizer, 6)
FORWARD(napi_async_destroy, 2)
FORWARD(napi_call_function, 6)
FORWARD(napi_call_threadsafe_function, 3)
FORWARD(napi_close_callback_scope, 2)
FORWARD(napi_close_escapable_handle_scope, 2)
FORWARD(napi_close_handle_scope, 2)
FORWARD(napi_coerce_to_bool, 3)
FORWARD(napi_create_array, 2)
FORWARD(napi_create_array_with_length, 3)
FORWARD(napi_create_bigint_int64, 3)
FORWARD(napi_create_buffer, 4)
FORWARD(napi_create_buffer_copy, 5)
FORWARD(napi_create_double, 3)
FORWARD(napi_create_error, 4)
FORWARD(napi_create_function, 6)
FORWARD(napi_create_object, 2)
FORWARD(napi_create_range_error, 4)
FORWARD(napi_create_reference, 4)
FORWARD(napi_create_string_utf8, 4)
FORWARD(napi_create_threadsafe_function, 11)
FORWARD(napi_create_type_error, 4)
FORWARD(napi_define_class, 8)
FORWARD(napi_define_properties, 4)
FORWARD(napi_delete_reference, 2)
FORWARD(napi_escape_handle, 4)
FORWARD(napi_get_and_clear_last_exception, 2)
FORWARD(napi_get_array_length, 3)
FORWARD(napi_get_boolean, 3)
FORWARD(napi_get_cb_info, 6)
FORWARD(napi_get_element, 4)
FORWARD(napi_get_last_error_info, 2)
FORWARD(napi_get_new_target, 3)
FORWARD(napi_get_null, 2)
FORWARD(napi_get_property, 4)
FORWARD(napi_get_reference_value, 3)
FORWARD(napi_get_typedarray_info, 7)
FORWARD(napi_get_undefined, 2)
FORWARD(napi_get_value_bigint_int64, 4)
FORWARD(napi_get_value_double, 3)
FORWARD(napi_get_value_int64, 3)
FORWARD(napi_get_value_string_utf8, 5)
FORWARD(napi_has_property, 4)
FORWARD(napi_is_array, 3)
FORWARD(napi_is_exception_pending, 2)
FORWARD(napi_is_typedarray, 3)
FORWARD(napi_open_escapable_handle_scope, 2)
FORWARD(napi_open_handle_scope, 2)
FORWARD(napi_release_threadsafe_function, 2)
FORWARD(napi_remove_wrap, 3)
FORWARD(napi_set_element, 4)
FORWARD(napi_set_named_property, 4)
FORWARD(napi_throw, 2)
FORWARD(napi_typeof, 3)
FORWARD(napi_unref_threadsafe_function, 2)
FORWARD(napi_unwrap, 3)
FORWARD(napi_wrap, 6)

void NAPI_CDECL napi_fatal_error(const char *location, size_t location_size, const char *message,
                                 size_t message_size) {
  auto hosted = reinterpret_cast<decltype(&napi_fatal_error)>(FindInHost("napi_fatal_error"));
  if (hosted) hosted(location, location_size, message, message_size);
  std::abort();
}

#endif
