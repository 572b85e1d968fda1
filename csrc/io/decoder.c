#include "decoder.h"

#include "../base/scan.h"
#include "../base/utf8.h"

#define SNIFF_BYTES 1024
// UTF-16 has a NUL in at least one of this many bytes, all at even or all at odd offsets...
#define BYTES_PER_NUL 16
// ...apart from strays, which those must outnumber by this much.
#define NULS_PER_STRAY 3
// Text is UTF-8 unless it has more invalid bytes than this for each valid character beyond ASCII.
#define INVALID_PER_VALID 8

#define NOT_ASCII 0x80       // The bit, and the first such byte.
#define UTF8_FIRST_LEAD 0xc0 // From here on, a byte starts a character.
#define UTF8_MAX_BYTES 4
#define UTF16_UNIT_BYTES 2
#define UTF16_PAIR_BYTES 4
#define UTF32_MARK_BYTES 4
#define LATIN_1_START 0xa0 // From here on, Windows-1252 has Unicode's own numbers.
#define MAX_GROWTH 3       // The most bytes of UTF-8 that one byte of input becomes.

// Without a byte order mark, UTF-16 shows as a NUL in the first line and many more in step with it.
static void sniff_utf16(decoder *d, const char *p, size_t size) {
  if (size > SNIFF_BYTES) size = SNIFF_BYTES;
  const char *nul = memchr(p, 0, size), *line_end = memchr(p, '\n', size);
  if (!nul || (line_end && nul > line_end + 1)) return;
  size_t even = 0, odd = 0;
  for (size_t i = 0; i < size; i++) {
    if (p[i]) continue;
    if (i % 2) odd++;
    else even++;
  }
  bool is_little = odd > even;
  size_t in_step = is_little ? odd : even;
  size_t strays = even + odd - in_step;
  if (in_step * BYTES_PER_NUL < size || strays * NULS_PER_STRAY > in_step) return;
  d->encoding = is_little ? ENCODING_UTF16LE : ENCODING_UTF16BE;
  d->guess = is_little ? "UTF-16LE" : "UTF-16BE";
}

// Returns the length of the byte order mark.
static size_t read_mark(decoder *d, const char *p, size_t size) {
  static const char *const marks[] = {
      [ENCODING_UTF8] = UTF8_BOM, [ENCODING_UTF16LE] = "\xff\xfe", [ENCODING_UTF16BE] = "\xfe\xff"};
  for (encoding e = ENCODING_UTF8; e <= ENCODING_UTF16BE; e++) {
    size_t length = strlen(marks[e]);
    if (d->encoding != ENCODING_UNKNOWN && d->encoding != e) continue;
    if (size < length || memcmp(p, marks[e], length)) continue;
    d->encoding = e;
    return length;
  }
  if (d->encoding == ENCODING_UNKNOWN) sniff_utf16(d, p, size);
  return 0;
}

static bool has_utf32_mark(const char *p, size_t size) {
  if (size < UTF32_MARK_BYTES) return false;
  return !memcmp(p, "\xff\xfe\0\0", UTF32_MARK_BYTES) ||
         !memcmp(p, "\0\0\xfe\xff", UTF32_MARK_BYTES);
}

// Decides at the first bytes that are not ASCII, however late they come. Windows-1252 forms valid
// UTF-8 only by rare accident.
static void choose_single_byte(decoder *d, const char *p, const char *end) {
  size_t valid = 0, invalid = 0;
  while (p < end) {
    uint32_t character;
    int size = *p & NOT_ASCII ? utf8_read(p, end, &character) : 1;
    valid += size > 1;
    invalid += !size;
    p += size ? size : 1;
  }
  d->encoding =
      d->never_1252 || valid * INVALID_PER_VALID >= invalid ? ENCODING_UTF8 : ENCODING_WINDOWS_1252;
  if (d->encoding == ENCODING_WINDOWS_1252) d->guess = "Windows-1252";
}

ALWAYS_INLINE lanes not_ascii(lanes v) { return lanes_unusual(v, 0); }

static char *from_windows_1252(char *out, const char *p, const char *end) {
  static const uint16_t above_127[LATIN_1_START - NOT_ASCII] = {
      0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
      0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
      0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
  while (scan_copy(&out, &p, end, not_ascii)) {
    uint8_t byte = (uint8_t)*p++;
    out = utf8_write(out, byte < LATIN_1_START ? above_127[byte - NOT_ASCII] : byte);
  }
  return out;
}

// Leaves a character that the end of the chunk may have cut for the next one.
static const char *before_last_character(const char *p, const char *end) {
  for (ptrdiff_t back = 1; back < UTF8_MAX_BYTES && back <= end - p; back++) {
    uint8_t byte = (uint8_t)end[-back];
    if (byte < NOT_ASCII) break;
    if (byte >= UTF8_FIRST_LEAD) return end - back;
  }
  return end;
}

// Also decides an unknown encoding. If that is Windows-1252, it converts nothing.
static const char *from_utf8(decoder *d, char **out, const char **p, const char *end) {
  if (!d->encoding && scan_find(*p, end, not_ascii) < end) choose_single_byte(d, *p, end);
  if (d->encoding == ENCODING_WINDOWS_1252) return NULL;
  const char *stop = d->encoding ? utf8_find_invalid(*p, end) : end;
  if (stop < end && d->allows_invalid) {
    d->kept_invalid = true;
    stop = end;
  }
  *out = put_bytes(*out, *p, (size_t)(stop - *p));
  *p = stop;
  return stop < end ? "this line is not valid UTF-8; repair it, or name the input's encoding with "
                      "the option encoding"
                    : NULL;
}

static const char *from_utf16(decoder *d, char **out, const char **p, const char *end,
                              bool is_last) {
  while (end - *p >= (is_last ? UTF16_UNIT_BYTES : UTF16_PAIR_BYTES)) {
    uint32_t character;
    int size = utf16_read(*p, end, d->encoding == ENCODING_UTF16BE, &character);
    if (!size) return "this line is not valid UTF-16: it holds half a surrogate pair";
    *out = utf8_write(*out, character);
    *p += size;
  }
  return is_last && *p < end ? "the input ends in the middle of a UTF-16 character" : NULL;
}

const char *decoder_run(decoder *d, buffer *raw, buffer *text, bool is_first, bool is_last) {
  const char *p = raw->data, *end = p + raw->size, *problem = NULL;
  if (is_first && has_utf32_mark(p, raw->size))
    return "the input is UTF-32; say so with the option encoding";
  if (is_first) p += read_mark(d, p, raw->size);
  char *out = buffer_reserve(text, raw->size * (d->encoding == ENCODING_UTF8 ? 1 : MAX_GROWTH));
  if (!out) return NULL;
  if (d->encoding == ENCODING_UNKNOWN || d->encoding == ENCODING_UTF8)
    problem = from_utf8(d, &out, &p, is_last ? end : before_last_character(p, end));
  else if (d->encoding != ENCODING_WINDOWS_1252) problem = from_utf16(d, &out, &p, end, is_last);
  if (d->encoding == ENCODING_WINDOWS_1252) {
    out = from_windows_1252(out, p, end);
    p = end;
  }
  buffer_commit(text, out);
  raw->size = (size_t)(end - p);
  memmove(raw->data, p, raw->size);
  return problem;
}
