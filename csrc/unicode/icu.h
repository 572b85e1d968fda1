// Finds an ICU at run time. The few parts of its C API that we use are declared here, so that
// building needs no ICU either.
#ifndef IMPEXP_UNICODE_ICU_H
#define IMPEXP_UNICODE_ICU_H

#include "../base/platform.h"

// UErrorCode. It must be 0 before a call, and warnings are negative.
typedef int icu_status;
enum { ICU_NO_MEMORY = 7, ICU_BUFFER_OVERFLOW = 15, ICU_REGEX_STOPPED = 0x10313 };
ALWAYS_INLINE bool icu_failed(icu_status status) { return status > 0; }

typedef struct icu_collator icu_collator;
typedef struct icu_regex icu_regex;

typedef int32_t icu_case_mapper(uint16_t *out, int32_t capacity, const uint16_t *text,
                                int32_t units, const char *locale, icu_status *);
typedef int8_t icu_match_callback(const void *context, int32_t steps);

// The members have ICU's own names.
typedef struct icu_text_api {
  void (*u_getVersion)(uint8_t parts[4]);
  const char *(*u_errorName)(icu_status);
  int32_t (*u_foldCase)(int32_t character, uint32_t options);
  icu_case_mapper *u_strToUpper, *u_strToLower; // Node leaves out those for UTF-8.
  icu_collator *(*ucol_open)(const char *locale, icu_status *);
  void (*ucol_close)(icu_collator *);
  void (*ucol_setStrength)(icu_collator *, int strength);
  int (*ucol_strcollUTF8)(const icu_collator *, const char *, int32_t, const char *, int32_t,
                          icu_status *);
} icu_text_api;

typedef struct icu_regex_api {
  icu_regex *(*uregex_open)(const uint16_t *pattern, int32_t units, uint32_t flags, void *place,
                            icu_status *);
  void (*uregex_close)(icu_regex *);
  void (*uregex_setText)(icu_regex *, const uint16_t *text, int32_t units, icu_status *);
  void (*uregex_setMatchCallback)(icu_regex *, icu_match_callback *, const void *, icu_status *);
  int8_t (*uregex_matches)(icu_regex *, int32_t start, icu_status *);
} icu_regex_api;

typedef struct icu_library {
  bool is_found, has_regex;
  icu_text_api text;
  icu_regex_api regex; // May come from another ICU than `text`, since Node's has none.
  char version[16];
  char searched[768]; // Where we looked, for a message.
} icu_library;

// Searches on the first call. The result never changes, and any thread may use it.
const icu_library *icu_find(void);

#endif
