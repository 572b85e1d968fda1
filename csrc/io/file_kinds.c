#include "file_kinds.h"

#define TAR_MAGIC_OFFSET 257
#define BZIP2_BLOCK_OFFSET 4
#define RIFF_KIND_OFFSET 8
#define MOST_PART_HEADERS 8
#define POSTGRES_ARCHIVE "a PostgreSQL archive; pg_restore -f - turns it into a script to import"

typedef struct span {
  const char *bytes;
  size_t size;
} span;

// Of a literal, which may hold NULs.
#define SPAN(literal)                                                                              \
  { literal, sizeof(literal) - 1 }
#define HAS_AT(input, offset, literal) has_at(input, offset, (span)SPAN(literal))

static bool has_at(span input, size_t offset, span wanted) {
  return input.size >= offset + wanted.size &&
         !memcmp(input.bytes + offset, wanted.bytes, wanted.size);
}

// Takes the first line off `rest`, and returns it without its line end.
static span take_line(span *rest) {
  const char *end = memchr(rest->bytes, '\n', rest->size);
  span line = {rest->bytes, end ? (size_t)(end - rest->bytes) : rest->size};
  size_t taken = line.size + (end != NULL);
  rest->bytes += taken;
  rest->size -= taken;
  if (line.size && line.bytes[line.size - 1] == '\r') line.size--;
  return line;
}

static bool starts_in_any_case(span line, const char *lower_case) {
  for (size_t i = 0; lower_case[i]; i++) {
    if (i == line.size) return false;
    char c = line.bytes[i];
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
    if (c != lower_case[i]) return false;
  }
  return true;
}

// A boundary, and then the headers of a part. An SQL comment starts like a boundary.
static bool is_multipart(span input) {
  while (HAS_AT(input, 0, "\r\n")) take_line(&input);
  if (!HAS_AT(input, 0, "--")) return false;
  take_line(&input);
  for (int i = 0; i < MOST_PART_HEADERS; i++) {
    span line = take_line(&input);
    if (starts_in_any_case(line, "content-disposition:")) return true;
    if (!starts_in_any_case(line, "content-")) return false;
  }
  return false;
}

// "BZh", the block size, and the mark of a block or of the end.
static bool is_bzip2(span input) {
  return HAS_AT(input, 0, "BZh") && (HAS_AT(input, BZIP2_BLOCK_OFFSET, "1AY&SY") ||
                                     HAS_AT(input, BZIP2_BLOCK_OFFSET, "\x17rE8P\x90"));
}

// A frame, or one of the sixteen kinds that are skipped.
static bool is_zstd(span input) {
  bool is_skippable = HAS_AT(input, 1, "\x2a\x4d\x18") && (input.bytes[0] & 0xf0) == 0x50;
  return is_skippable || HAS_AT(input, 0, "\x28\xb5\x2f\xfd");
}

// As POSIX and GNU write it.
static bool is_tar(span input) {
  return HAS_AT(input, TAR_MAGIC_OFFSET, "ustar\0") || HAS_AT(input, TAR_MAGIC_OFFSET, "ustar  \0");
}

// The version alone on its line, and then a comment or an object.
static bool is_pdf(span input) {
  if (!HAS_AT(input, 0, "%PDF-")) return false;
  size_t at = strlen("%PDF-1.7");
  if (!HAS_AT(input, strlen("%PDF-1"), ".")) return false;
  if (HAS_AT(input, at, " ")) at++;
  return HAS_AT(input, at, "\n") || HAS_AT(input, at, "\r");
}

// Every block of one ends with a NUL.
static bool is_gif(span input) {
  bool has_name = HAS_AT(input, 0, "GIF87a") || HAS_AT(input, 0, "GIF89a");
  return has_name && memchr(input.bytes, 0, input.size);
}

static bool is_webp(span input) {
  return HAS_AT(input, 0, "RIFF") && HAS_AT(input, RIFF_KIND_OFFSET, "WEBPVP8");
}

static const char *kind_of(span input) {
  static const struct {
    span start;
    const char *what;
  } kinds[] = {
      {SPAN("SQLite format 3\0"),
       "a SQLite database, not a text file; open it, or use restoreDatabase"},
      {SPAN("PGDMP\1"), POSTGRES_ARCHIVE},
      {SPAN("PK\3\4"), "a ZIP archive or an Excel workbook; use importFile or importXlsx"},
      {SPAN("\xd0\xcf\x11\xe0"),
       "an old Excel workbook, or one with a password; save it as a plain .xlsx for importXlsx"},
      {SPAN("\3757zXZ"), "compressed with xz; unpack it first"},
      {SPAN("7z\xbc\xaf\x27\x1c"), "a 7z archive; unpack it first"},
      {SPAN("Rar!\x1a\x07"), "a RAR archive; unpack it first"},
      {SPAN("PAR1\x15"), "a Parquet file; convert it to CSV or JSON"},
      {SPAN("\x89PNG\r\n\x1a"), "a PNG image, not a text file"},
      {SPAN("\xff\xd8\xff"), "a JPEG image, not a text file"},
      {SPAN("II*\0"), "a TIFF image, not a text file"},
      {SPAN("MM\0*"), "a TIFF image, not a text file"}};
  for (size_t i = 0; i < COUNT_OF(kinds); i++)
    if (has_at(input, 0, kinds[i].start)) return kinds[i].what;
  if (is_bzip2(input)) return "compressed with bzip2; unpack it first";
  if (is_tar(input) && HAS_AT(input, 0, "toc.dat\0")) return POSTGRES_ARCHIVE;
  if (is_tar(input)) return "a tar archive; unpack it first";
  if (is_pdf(input)) return "a PDF document, not a text file";
  if (is_gif(input)) return "a GIF image, not a text file";
  if (is_webp(input)) return "a WebP image, not a text file";
  if (is_multipart(input))
    return "a multipart upload; take the file out of it with a form parser, and import that";
  return NULL;
}

bool check_is_text(const char *start, size_t size, failure *f) {
  span input = {start, size};
  if (HAS_AT(input, 0, "\x1f\x8b"))
    return fail(f, FAIL_COMPRESSED, "the input is compressed with gzip; unpack it first");
  if (is_zstd(input))
    return fail(f, FAIL_COMPRESSED, "the input is compressed with zstd; unpack it first");
  const char *kind = kind_of(input);
  return !kind || fail(f, FAIL_WRONG_FORMAT, "the input is %s", kind);
}
