// Element names. What XML does not allow in one is written as _x0020_, as SQL/XML does.
#include "../base/codec.h"
#include "../base/utf8.h"
#include "writers.h"

typedef struct range {
  uint32_t first, last;
} range;

// Letters that every edition of XML 1.0 allows. Expat, among others, keeps to the fourth.
static const range portable_letters[] = {
    {0xc0, 0xd6},     {0xd8, 0xf6},     {0xf8, 0x131},    {0x134, 0x13e},   {0x141, 0x148},
    {0x14a, 0x17e},   {0x391, 0x3a1},   {0x3a3, 0x3ce},   {0x401, 0x40c},   {0x40e, 0x44f},
    {0x451, 0x45c},   {0x45e, 0x481},   {0x5d0, 0x5ea},   {0x621, 0x63a},   {0x641, 0x64a},
    {0x3041, 0x3094}, {0x30a1, 0x30fa}, {0x4e00, 0x9fa5}, {0xac00, 0xd7a3}, {0, 0}};

// The fifth edition's, with the colon: the original's legal names stay as it wrote them.
static const range all_letters[] = {{':', ':'},
                                    {0xc0, 0xd6},
                                    {0xd8, 0xf6},
                                    {0xf8, 0x2ff},
                                    {0x370, 0x37d},
                                    {0x37f, 0x1fff},
                                    {0x2070, 0x218f},
                                    {0x2c00, 0x2fef},
                                    {0x3001, 0xd7ff},
                                    {0xf900, 0xfdcf},
                                    {0xfdf0, 0xfffd},
                                    {0x10000, 0xeffff},
                                    {0, 0}};

static bool is_allowed(uint32_t c, bool is_first, const range *letters) {
  if (c < FIRST_NON_ASCII && (is_letter((char)c) || c == '_')) return true;
  if (c < FIRST_NON_ASCII && (is_digit((char)c) || c == '-' || c == '.')) return !is_first;
  // The ranges ascend, and end with {0, 0}.
  while (letters->last && c > letters->last) letters++;
  return letters->last && c >= letters->first;
}

static bool looks_escaped(const char *p) {
  return p[0] == '_' && p[1] == 'x' && hex_number(p + 2, 4) >= 0;
}

const char *xml_element_name(exporter *e, const char *name) {
  bool original = e->formatter.style.original;
  const range *letters = original ? all_letters : portable_letters;
  buffer out = {0};
  for (const char *p = name, *end = p + strlen(p); p < end;) {
    uint32_t c = (uint8_t)*p;
    int size = c < FIRST_NON_ASCII ? 1 : utf8_read(p, end, &c);
    bool is_legal = size && is_allowed(c, p == name, letters);
    if (is_legal && (original || !looks_escaped(p))) buffer_append(&out, p, (size_t)size);
    else if (c >= FIRST_SUPPLEMENTARY) buffer_format(&out, "_x%08X_", c);
    else buffer_format(&out, "_x%04X_", size ? c : REPLACEMENT_CHARACTER);
    p += size ? size : 1;
  }
  return *name ? arena_take(&e->task->memory, &out) : "_";
}
