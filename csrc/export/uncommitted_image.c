#include "uncommitted_image.h"

#include <string.h>

#include "../sql/query.h"

#define ATTEMPTS 2 // A read that failed once may work.

// From https://www.sqlite.org/fileformat2.html
#define PAGE_SIZE_OFFSET 16
#define FIRST_TRUNK_OFFSET 32
#define TRUNK_COUNT_OFFSET 4
#define TRUNK_LEAVES_OFFSET 8
#define NUMBER_BYTES 4
#define LARGEST_PAGE 65536            // Written as 1.
#define LARGEST_ALLOCATION 0x7ffffeff // Of sqlite3_malloc64.
#define LOCK_PAGE_OFFSET 0x40000000

static size_t read_big_endian(const unsigned char *bytes, int count) {
  size_t number = 0;
  for (int i = 0; i < count; i++) number = (number << 8) | bytes[i];
  return number;
}

static bool is_blank(const unsigned char *page, size_t size) {
  return !page[0] && !memcmp(page, page + 1, size - 1);
}

static void mark_if_blank(unsigned char *page, size_t size) {
  if (is_blank(page, size)) page[0] = 1;
}

// Nothing reads a free page, so a mark there does no harm.
static void mark_free_pages(unsigned char *image, size_t pages, size_t page_size) {
  size_t trunk = read_big_endian(image + FIRST_TRUNK_OFFSET, NUMBER_BYTES);
  size_t most_leaves = (page_size - TRUNK_LEAVES_OFFSET) / NUMBER_BYTES;
  for (size_t seen = 0; trunk && trunk <= pages && seen < pages; seen++) {
    unsigned char *page = image + (trunk - 1) * page_size;
    size_t leaves = read_big_endian(page + TRUNK_COUNT_OFFSET, NUMBER_BYTES);
    for (size_t i = 0; i < leaves && i < most_leaves; i++) {
      size_t leaf = read_big_endian(page + TRUNK_LEAVES_OFFSET + i * NUMBER_BYTES, NUMBER_BYTES);
      if (leaf && leaf <= pages) mark_if_blank(image + (leaf - 1) * page_size, page_size);
    }
    trunk = read_big_endian(page, NUMBER_BYTES);
    mark_if_blank(page, page_size); // The last trunk may list nothing.
  }
}

// sqlite3_serialize puts zeros for a page that it cannot read, and says nothing. At the end of a
// long value they would pass for data, and real zeros there look the same.
static bool has_blank_page(unsigned char *image, size_t size) {
  size_t page_size = read_big_endian(image + PAGE_SIZE_OFFSET, 2);
  if (page_size == 1) page_size = LARGEST_PAGE;
  if (!page_size) return true;
  mark_free_pages(image, size / page_size, page_size);
  for (size_t at = 0; at + page_size <= size; at += page_size)
    if (at != LOCK_PAGE_OFFSET && is_blank(image + at, page_size)) return true;
  return false;
}

static unsigned char *refuse(task *t, const char *schema, const char *reason) {
  fail(&t->failure, FAIL_LIMIT,
       "a table with a missing collation is read from a copy, and %s %s; commit first", schema,
       reason);
  return NULL;
}

unsigned char *uncommitted_image(task *t, const char *schema, sqlite3_int64 *size) {
  // A database opened from bytes would give those bytes, without the transaction's changes.
  if (!sqlite_has(deserialize) || sqlite3_serialize(t->db, schema, size, SQLITE_SERIALIZE_NOCOPY))
    return refuse(t, schema, "cannot be copied inside a transaction that has written");
  if (*size < 0) query_run(t, "PRAGMA \"%w\".page_count", schema); // As it did, to learn the cause.
  if (!task_ok(t)) return NULL;
  if (*size > LARGEST_ALLOCATION) return refuse(t, schema, "is too large to copy in memory");
  for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
    unsigned char *image = *size < 0 ? NULL : sqlite3_serialize(t->db, schema, size, 0);
    if (!image) {
      fail_memory(&t->failure);
      return NULL;
    }
    if (!has_blank_page(image, (size_t)*size)) return image;
    sqlite3_free(image);
    // Some failures stay with the connection, and any read reports them.
    query_integer(t, "SELECT count(*) FROM \"%w\".sqlite_master", schema);
    if (!task_ok(t)) return NULL;
  }
  return refuse(t, schema, "has a page that is all zeros or could not be read");
}
