#include "column_names.h"

#include "../base/sqlite.h"
#include "../base/utf8.h"
#include "case_folding.h"

int names_find(const char *const *names, int count, const char *name) {
  for (int i = 0; i < count; i++)
    if (!sqlite3_stricmp(names[i], name)) return i;
  return -1;
}

// Reads a character, with its case folded. A byte that is not UTF-8 is passed over alone.
static uint32_t next_letter(const char **p, const char *end) {
  uint32_t c = (uint8_t)(*p)[0];
  int size = c < 0x80 ? 1 : utf8_read(*p, end, &c);
  *p += size ? size : 1;
  return case_fold(c);
}

static void trim(const char **p, const char **end) {
  while (*p < *end && is_space(**p)) ++*p;
  while (*p < *end && is_space((*end)[-1])) --*end;
}

static bool is_visible_ascii(char c) { return c > ' ' && c <= '~'; }

bool names_resemble(const char *a, const char *b, size_t b_size) {
  // Most pairs differ at once, and in more than the bit that tells the case of an ASCII letter.
  bool start_plainly = b_size && is_visible_ascii(*a) && is_visible_ascii(*b);
  if (start_plainly && ((*a ^ *b) & ~('a' ^ 'A'))) return false;
  const char *a_end = a + strlen(a);
  const char *b_end = b + b_size;
  trim(&a, &a_end);
  trim(&b, &b_end);
  while (a < a_end && b < b_end)
    if (next_letter(&a, a_end) != next_letter(&b, b_end)) return false;
  return a == a_end && b == b_end;
}

int names_match(const char *const *names, int count, const char *name) {
  for (int i = 0; i < count; i++)
    if (!strcmp(names[i], name)) return i;
  int same_to_sqlite = names_find(names, count, name);
  if (same_to_sqlite >= 0) return same_to_sqlite;
  for (int i = 0; i < count; i++)
    if (names_resemble(names[i], name, strlen(name))) return i;
  return -1;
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
