#include "program.h"

#include "../base/platform.h"

#ifdef _WIN32
#include <windows.h>

void *program_open(void) { return GetModuleHandleW(NULL); }

void *program_address(void *library, const char *name) {
  return (void *)(uintptr_t)GetProcAddress(library, name);
}
#else
#include <dlfcn.h>

void *program_open(void) { return dlopen(NULL, RTLD_LAZY | RTLD_LOCAL); }

void *program_address(void *library, const char *name) { return dlsym(library, name); }
#endif
