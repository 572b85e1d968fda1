// upper() and lower(). Bytes that are not UTF-8 stay as they are, as with the built-in ones.
#include "../base/utf8.h"
#include "functions.h"

#define ASCII_CASE_BIT 0x20
#define ROOT_LOCALE ""

static bool is_ascii(const char *text, int size) {
  uint8_t bits = 0;
  for (int i = 0; i < size; i++) bits |= (uint8_t)text[i];
  return bits < FIRST_NON_ASCII;
}

static void map_ascii(sqlite3_context *context, const char *text, int size, bool to_upper) {
  char *out = sqlite3_malloc64((uint64_t)size + 1);
  if (!out) {
    sqlite3_result_error_nomem(context);
    return;
  }
  char first = to_upper ? 'a' : 'A';
  char last = to_upper ? 'z' : 'Z';
  for (int i = 0; i < size; i++)
    out[i] = text[i] >= first && text[i] <= last ? (char)(text[i] ^ ASCII_CASE_BIT) : text[i];
  sqlite3_result_text(context, out, size, sqlite3_free);
}

// A stray byte becomes a lone low surrogate, which ICU leaves alone and no valid text holds.
static int32_t to_utf16(const char *p, const char *end, uint16_t *out) {
  int32_t units = 0;
  while (p < end) {
    uint32_t c = (uint8_t)*p;
    int size = c < FIRST_NON_ASCII ? 1 : utf8_read(p, end, &c);
    if (!size) c += FIRST_LOW_SURROGATE;
    p += size ? size : 1;
    if (c >= FIRST_SUPPLEMENTARY) {
      out[units++] = (uint16_t)utf16_high_surrogate(c);
      c = utf16_low_surrogate(c);
    }
    out[units++] = (uint16_t)c;
  }
  return units;
}

static void return_as_utf8(sqlite3_context *context, const uint16_t *text, int32_t units) {
  enum { MAX_BYTES_PER_UNIT = 3, BITS_PER_SURROGATE = 10 };
  char *start = sqlite3_malloc64((uint64_t)units * MAX_BYTES_PER_UNIT + UTF8_MAX_BYTES);
  if (!start) {
    sqlite3_result_error_nomem(context);
    return;
  }
  char *out = start;
  for (int32_t i = 0; i < units; i++) {
    uint32_t c = text[i];
    if (!unicode_is_surrogate(c)) out = utf8_write(out, c);
    else if (c >= FIRST_LOW_SURROGATE) *out++ = (char)(c - FIRST_LOW_SURROGATE);
    else {
      uint32_t high = (c - FIRST_HIGH_SURROGATE) << BITS_PER_SURROGATE;
      uint32_t low = (uint32_t)text[++i] - FIRST_LOW_SURROGATE;
      out = utf8_write(out, FIRST_SUPPLEMENTARY + high + low);
    }
  }
  sqlite3_result_text64(context, start, (uint64_t)(out - start), sqlite3_free, SQLITE_UTF8);
}

static uint16_t *allocate_units(int32_t count) {
  return sqlite3_malloc64(((uint64_t)count + 1) * sizeof(uint16_t));
}

static void map_unicode(sqlite3_context *context, icu_case_mapper *mapper, const char *locale,
                        const char *text, int size) {
  uint16_t *from = allocate_units(size);
  uint16_t *to = allocate_units(size);
  icu_status status = from && to ? 0 : ICU_NO_MEMORY;
  int32_t units = from ? to_utf16(text, text + size, from) : 0;
  int32_t needed = mapper(to, size, from, units, locale, &status);
  if (status == ICU_BUFFER_OVERFLOW) {
    sqlite3_free(to);
    to = allocate_units(needed);
    status = to ? 0 : ICU_NO_MEMORY;
    needed = mapper(to, needed, from, units, locale, &status);
  }
  sqlite3_free(from);
  if (icu_failed(status)) unicode_refuse_status(context, "cannot change the case", status);
  else return_as_utf8(context, to, needed);
  sqlite3_free(to);
}

static void change_case(sqlite3_context *context, int argc, sqlite3_value **argv, bool to_upper) {
  const unicode_state *state = sqlite3_user_data(context);
  const icu_text_api *api = &state->icu->text;
  if (sqlite3_value_type(argv[0]) == SQLITE_NULL) return;
  const char *text = (const char *)sqlite3_value_text(argv[0]);
  int size = sqlite3_value_bytes(argv[0]);
  bool has_locale = argc > 1 && sqlite3_value_type(argv[1]) != SQLITE_NULL;
  const char *locale = has_locale ? (const char *)sqlite3_value_text(argv[1]) : ROOT_LOCALE;
  if (!text || !locale) sqlite3_result_error_nomem(context);
  else if (argc == 1 && (!state->is_on || is_ascii(text, size)))
    map_ascii(context, text, size, to_upper);
  else map_unicode(context, to_upper ? api->u_strToUpper : api->u_strToLower, locale, text, size);
}

void unicode_upper(sqlite3_context *context, int argc, sqlite3_value **argv) {
  change_case(context, argc, argv, true);
}

void unicode_lower(sqlite3_context *context, int argc, sqlite3_value **argv) {
  change_case(context, argc, argv, false);
}
