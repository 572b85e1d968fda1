#include "checksum_writer.h"

#include "../../base/codec.h"
#include "../../base/utf8.h"

#define NUMBER_BYTES 8
#define LENGTH_BYTES 4
#define UNIT_BYTES 2                        // Of UTF-16.
#define HEADER_BYTES (2 + 4 * NUMBER_BYTES) // Two numbers in hex, between "+" and a line feed.

// The most output for one byte of a value.
#define PER_TEXT_BYTE 2 // Two bytes of UTF-16 may take three in UTF-8.
#define PER_BLOB_BYTE 1

ALWAYS_INLINE char *put_big_endian(char *out, uint64_t n, int size) {
  for (int i = 0; i < size; i++) out[i] = (char)(n >> 8 * (size - 1 - i));
  return out + size;
}

// Half a surrogate pair is encoded as if it were a character.
static char *put_as_utf8(char *out, const value *v, bool big_endian) {
  const char *end = v->bytes + v->size;
  for (const char *p = v->bytes; end - p >= UNIT_BYTES;) {
    uint32_t character;
    int length = utf16_read(p, end, big_endian, &character);
    if (!length) character = (uint32_t)(uint8_t)p[!big_endian] << 8 | (uint8_t)p[big_endian];
    out = utf8_write(out, character);
    p += length ? length : UNIT_BYTES;
  }
  return out;
}

ALWAYS_INLINE char *put_value(char *out, const value *v, bool big_endian) {
  *out++ = (char)(v->type == VALUE_UTF16 ? VALUE_TEXT : v->type);
  if (v->type == VALUE_NULL) return out;
  // For a real, the union gives its bits.
  if (!value_has_bytes(v)) return put_big_endian(out, (uint64_t)v->integer, NUMBER_BYTES);
  char *start = out + LENGTH_BYTES;
  char *end = start;
  if (v->type == VALUE_UTF16) end = put_as_utf8(start, v, big_endian);
  else if (v->size) end = put_bytes(start, v->bytes, v->size);
  put_big_endian(out, (uint64_t)(end - start), LENGTH_BYTES);
  return end;
}

static void put_header(char *out, size_t size, size_t rows) {
  char numbers[2 * NUMBER_BYTES + BUFFER_SLACK] = "";
  put_big_endian(numbers, size, NUMBER_BYTES);
  put_big_endian(numbers + NUMBER_BYTES, rows, NUMBER_BYTES);
  char line[HEADER_BYTES + BUFFER_SLACK] = "+";
  *hex_encode(line + 1, numbers, 2 * NUMBER_BYTES) = '\n';
  memcpy(out, line, HEADER_BYTES);
}

// The header fits in the room that each value has beyond its needs.
static_assert(HEADER_BYTES + 1 + NUMBER_BYTES <= VALUE_OVERHEAD, "no room for the header");

static void write_rows(formatter *f, const batch *rows, bool big_endian) {
  char *header = format_reserve(f, rows, PER_TEXT_BYTE, PER_BLOB_BYTE);
  const value *values = batch_values(rows);
  if (!header || !values) return;
  size_t count = batch_count(rows);
  char *start = header + HEADER_BYTES;
  char *out = start;
  for (size_t i = 0; i < count; i++) out = put_value(out, values + i, big_endian);
  put_header(header, (size_t)(out - start), count / (size_t)f->layout.columns);
  buffer_commit(&f->out, out);
}

static void write_little_endian(formatter *f, const batch *rows) { write_rows(f, rows, false); }
static void write_big_endian(formatter *f, const batch *rows) { write_rows(f, rows, true); }

static void begin(exporter *e) { exporter_new_layout(e, "", "", ""); }

const writer *checksum_writer(const char *encoding) {
  static const writer little = {
      .begin = begin, .write_rows = write_little_endian, .keeps_utf16 = true};
  static const writer big = {.begin = begin, .write_rows = write_big_endian, .keeps_utf16 = true};
  return strcmp(encoding, "UTF-16be") ? &little : &big;
}
