#include "icu.h"

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

#include "../io/program.h"
#include "../io/thread.h"

#define CHOICE_VARIABLE "SQLITE_IMPEXP_ICU"
#define OLDEST_MAJOR 50 // The first with ucol_strcollUTF8.
#define NEWEST_MAJOR 150
#define MAX_NAME 64

#ifdef _WIN32
#include <windows.h>
#define SYSTEM_LIBRARY "icu.dll"

static void *open_named(const char *path) { return LoadLibraryA(path); }
static void *open_system(void) {
  return LoadLibraryExA(SYSTEM_LIBRARY, NULL, LOAD_LIBRARY_SEARCH_SYSTEM32);
}
#else
#include <dlfcn.h>

static void *open_named(const char *path) { return dlopen(path, RTLD_LAZY | RTLD_LOCAL); }

#ifdef __APPLE__
#define SYSTEM_LIBRARY "/usr/lib/libicucore.dylib"
static void *open_system(void) { return open_named(SYSTEM_LIBRARY); }
#else
#define SYSTEM_LIBRARY "libicui18n.so.N on the library path"
static void *open_system(void) {
  void *library = NULL;
  for (int major = NEWEST_MAJOR; !library && major >= OLDEST_MAJOR; major--) {
    char name[MAX_NAME];
    snprintf(name, sizeof name, "libicui18n.so.%d", major);
    library = open_named(name);
  }
  return library;
}
#endif
#endif

typedef struct routine {
  const char *name;
  size_t offset;
} routine;

#define TEXT_ROUTINE(name)                                                                         \
  { #name, offsetof(icu_text_api, name) }
static const routine text_routines[] = {
    TEXT_ROUTINE(u_getVersion),     TEXT_ROUTINE(u_errorName),
    TEXT_ROUTINE(u_foldCase),       TEXT_ROUTINE(u_strToUpper),
    TEXT_ROUTINE(u_strToLower),     TEXT_ROUTINE(ucol_open),
    TEXT_ROUTINE(ucol_close),       TEXT_ROUTINE(ucol_setStrength),
    TEXT_ROUTINE(ucol_strcollUTF8), {NULL, 0}};

#define REGEX_ROUTINE(name)                                                                        \
  { #name, offsetof(icu_regex_api, name) }
static const routine regex_routines[] = {
    REGEX_ROUTINE(uregex_open),    REGEX_ROUTINE(uregex_close),
    REGEX_ROUTINE(uregex_setText), REGEX_ROUTINE(uregex_setMatchCallback),
    REGEX_ROUTINE(uregex_matches), {NULL, 0}};

static bool bind_with_suffix(void *library, const char *suffix, const routine *r, void *api) {
  for (; r->name; r++) {
    char name[MAX_NAME];
    snprintf(name, sizeof name, "%s%s", r->name, suffix);
    void *address = program_address(library, name);
    if (!address) return false;
    memcpy((char *)api + r->offset, &address, sizeof address);
  }
  return true;
}

// Most builds end each name in the major version. Those of macOS and Windows do not.
static bool bind_routines(void *library, const routine *routines, void *api) {
  if (!library) return false;
  for (int major = NEWEST_MAJOR; major >= OLDEST_MAJOR; major--) {
    char suffix[16];
    snprintf(suffix, sizeof suffix, "_%d", major);
    if (bind_with_suffix(library, suffix, routines, api)) return true;
  }
  return bind_with_suffix(library, "", routines, api);
}

// Takes what is still missing. No library is ever closed, since any connection may be using it.
static void take_from(void *library, icu_library *icu) {
  if (!icu->is_found) icu->is_found = bind_routines(library, text_routines, &icu->text);
  if (!icu->has_regex) icu->has_regex = bind_routines(library, regex_routines, &icu->regex);
}

static void search(icu_library *icu) {
  const char *choice = getenv(CHOICE_VARIABLE);
  if (!choice || !*choice) {
    take_from(program_open(), icu);
    if (!icu->is_found || !icu->has_regex) take_from(open_system(), icu);
    snprintf(icu->searched, sizeof icu->searched,
             "in this program and for " SYSTEM_LIBRARY "; " CHOICE_VARIABLE " can name a library");
  } else {
    bool is_system = !strcmp(choice, "system");
    take_from(is_system ? open_system() : open_named(choice), icu);
    snprintf(icu->searched, sizeof icu->searched, "only for %s, as " CHOICE_VARIABLE " says",
             is_system ? SYSTEM_LIBRARY : choice);
  }
  if (!icu->is_found) return;
  uint8_t parts[4];
  icu->text.u_getVersion(parts);
  snprintf(icu->version, sizeof icu->version, "%d.%d", parts[0], parts[1]);
}

const icu_library *icu_find(void) {
  static thread_lock lock = THREAD_LOCK_INIT;
  static icu_library icu;
  lock_acquire(&lock);
  if (!*icu.searched) search(&icu);
  lock_release(&lock);
  return &icu;
}
