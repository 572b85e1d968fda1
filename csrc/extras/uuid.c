#include "../base/codec.h"
#include "extras.h"

#define UUID_BYTES 16
#define UUID_LENGTH 36
#define VERSION_BYTE 6
#define VARIANT_BYTE 8

// 32 hex digits. Braces may stand around them, and a hyphen before any pair.
static bool parse(const value *v, uint8_t *uuid) {
  const char *p = v->bytes;
  const char *end = p + v->size;
  if (p < end && *p == '{') p++;
  for (int i = 0; i < UUID_BYTES; i++) {
    if (p < end && *p == '-') p++;
    int64_t byte = end - p >= 2 ? hex_number(p, 2) : -1;
    if (byte < 0) return false;
    uuid[i] = (uint8_t)byte;
    p += 2;
  }
  if (p < end && *p == '}') p++;
  return p == end;
}

static bool read_argument(sqlite3_context *context, sqlite3_value *from, uint8_t *uuid) {
  int type = sqlite3_value_type(from);
  value v;
  if ((type != SQLITE_TEXT && type != SQLITE_BLOB) || !module_read_bytes(context, from, &v))
    return false;
  if (type == SQLITE_TEXT) return parse(&v, uuid);
  if (v.size == UUID_BYTES) memcpy(uuid, v.bytes, UUID_BYTES);
  return v.size == UUID_BYTES;
}

void extra_uuid(sqlite3_context *context, int argc, sqlite3_value **argv) {
  uint8_t uuid[UUID_BYTES];
  if (!argc) {
    sqlite3_randomness(UUID_BYTES, uuid);
    uuid[VERSION_BYTE] =
        (uuid[VERSION_BYTE] & 0x0f) | 0x40; // Version 4, and the variant of RFC 4122.
    uuid[VARIANT_BYTE] = (uuid[VARIANT_BYTE] & 0x3f) | 0x80;
  } else if (!read_argument(context, argv[0], uuid)) return;

  if (module_variant(context) == VALUE_BLOB) {
    sqlite3_result_blob(context, uuid, UUID_BYTES, SQLITE_TRANSIENT);
    return;
  }
  char text[UUID_LENGTH];
  char *out = text;
  for (int i = 0; i < UUID_BYTES; i++) {
    bool starts_group = i == 4 || i == 6 || i == 8 || i == 10; // The digits go 8-4-4-4-12.
    if (starts_group) *out++ = '-';
    *out++ = "0123456789abcdef"[uuid[i] >> 4];
    *out++ = "0123456789abcdef"[uuid[i] & 0xf];
  }
  sqlite3_result_text(context, text, sizeof text, SQLITE_TRANSIENT);
}
