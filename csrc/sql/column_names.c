#include "column_names.h"

#include "../base/sqlite.h"
#include "../base/utf8.h"

int names_find(const char *const *names, int count, const char *name) {
  for (int i = 0; i < count; i++)
    if (!sqlite3_stricmp(names[i], name)) return i;
  return -1;
}

// From `first` to `last`, each letter that is a multiple of `step` away from the first has its
// lower case `offset` further on. The step is 2 where capitals and small letters alternate.
typedef struct case_range {
  uint16_t first, last;
  uint8_t step, offset;
} case_range;

// In ascending order.
static const case_range case_ranges[] = {
    {0x0041, 0x005a, 1, 0x20}, // Basic Latin: A to Z.
    {0x00c0, 0x00d6, 1, 0x20}, // Latin-1, before the multiplication sign.
    {0x00d8, 0x00de, 1, 0x20}, // Latin-1, after it.
    {0x0100, 0x012e, 2, 1},    // Latin Extended-A: A with macron to I with ogonek.
    {0x0139, 0x0147, 2, 1},    // Latin Extended-A: L with acute to N with caron.
    {0x014a, 0x0176, 2, 1},    // Latin Extended-A: eng to Y with circumflex.
    {0x0179, 0x017d, 2, 1},    // Latin Extended-A: Z with acute to Z with caron.
    {0x0391, 0x03a9, 1, 0x20}, // Greek: alpha to omega.
    {0x03c2, 0x03c2, 1, 1},    // Greek: the final sigma counts as a sigma.
    {0x0400, 0x040f, 1, 0x50}, // Cyrillic: ie with grave to dzhe.
    {0x0410, 0x042f, 1, 0x20}, // Cyrillic: a to ya.
};

static uint32_t lower_case(uint32_t c) {
  for (size_t i = 0; i < COUNT_OF(case_ranges); i++) {
    const case_range *range = &case_ranges[i];
    if (c < range->first) break;
    if (c <= range->last && (c - range->first) % range->step == 0) return c + range->offset;
  }
  return c;
}

// Reads a character, in lower case. A byte that is not UTF-8 is passed over alone.
static uint32_t next_letter(const char **p, const char *end) {
  uint32_t c = (uint8_t)(*p)[0];
  int size = c < 0x80 ? 1 : utf8_read(*p, end, &c);
  *p += size ? size : 1;
  return lower_case(c);
}

static void trim(const char **p, const char **end) {
  while (*p < *end && is_space(**p)) ++*p;
  while (*p < *end && is_space((*end)[-1])) --*end;
}

bool names_resemble(const char *a, const char *b, size_t b_size) {
  const char *a_end = a + strlen(a);
  const char *b_end = b + b_size;
  trim(&a, &a_end);
  trim(&b, &b_end);
  while (a < a_end && b < b_end)
    if (next_letter(&a, a_end) != next_letter(&b, b_end)) return false;
  return a == a_end && b == b_end;
}

void names_make_distinct(task *t, const char **names, int count) {
  for (int i = 0; i < count; i++) {
    if (*names[i] && names_find(names, i, names[i]) < 0) continue;
    const char *name = *names[i] ? names[i] : "column";
    do name = arena_format(&t->memory, "%s_%d", name, i + 1);
    while (task_ok(t) && names_find(names, count, name) >= 0);
    task_warn(t, "COLUMN_RENAMED", 0, "column %d has %s name and is called \"%s\"", i + 1,
              *names[i] ? "a repeated" : "no", name);
    names[i] = name;
  }
}
