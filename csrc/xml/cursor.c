#include "cursor.h"

#include "../base/codec.h"

#define BYTE_REFERENCE "&#x00;"

const bool xml_is_ascii_name_byte[256] = {
    ['-'] = 1, ['.'] = 1, ['0'] = 1, ['1'] = 1, ['2'] = 1, ['3'] = 1, ['4'] = 1, ['5'] = 1,
    ['6'] = 1, ['7'] = 1, ['8'] = 1, ['9'] = 1, [':'] = 1, ['A'] = 1, ['B'] = 1, ['C'] = 1,
    ['D'] = 1, ['E'] = 1, ['F'] = 1, ['G'] = 1, ['H'] = 1, ['I'] = 1, ['J'] = 1, ['K'] = 1,
    ['L'] = 1, ['M'] = 1, ['N'] = 1, ['O'] = 1, ['P'] = 1, ['Q'] = 1, ['R'] = 1, ['S'] = 1,
    ['T'] = 1, ['U'] = 1, ['V'] = 1, ['W'] = 1, ['X'] = 1, ['Y'] = 1, ['Z'] = 1, ['_'] = 1,
    ['a'] = 1, ['b'] = 1, ['c'] = 1, ['d'] = 1, ['e'] = 1, ['f'] = 1, ['g'] = 1, ['h'] = 1,
    ['i'] = 1, ['j'] = 1, ['k'] = 1, ['l'] = 1, ['m'] = 1, ['n'] = 1, ['o'] = 1, ['p'] = 1,
    ['q'] = 1, ['r'] = 1, ['s'] = 1, ['t'] = 1, ['u'] = 1, ['v'] = 1, ['w'] = 1, ['x'] = 1,
    ['y'] = 1, ['z'] = 1};

typedef struct range {
  uint32_t first, last;
} range;

// NameStartChar of XML 1.0, and what NameChar adds to it.
static const range name_starts[] = {
    {':', ':'},       {'A', 'Z'},       {'_', '_'},       {'a', 'z'},
    {0xc0, 0xd6},     {0xd8, 0xf6},     {0xf8, 0x2ff},    {0x370, 0x37d},
    {0x37f, 0x1fff},  {0x200c, 0x200d}, {0x2070, 0x218f}, {0x2c00, 0x2fef},
    {0x3001, 0xd7ff}, {0xf900, 0xfdcf}, {0xfdf0, 0xfffd}, {0x10000, 0xeffff}};
static const range name_others[] = {
    {'-', '.'}, {'0', '9'}, {0xb7, 0xb7}, {0x300, 0x36f}, {0x203f, 0x2040}};

static bool is_among(uint32_t character, const range *ranges, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (character >= ranges[i].first && character <= ranges[i].last) return true;
  return false;
}

static bool is_allowed(uint32_t c) {
  if (c < ' ') return xml_is_space((char)c);
  return c <= LAST_CHARACTER && !unicode_is_surrogate(c) && !unicode_is_fffe_or_ffff(c);
}

bool xml_refuse(const xml_cursor *c, const char *problem) {
  if (c->p >= c->end) return false;
  return fail_at(&c->tokenizer->source->failure, FAIL_MALFORMED, c->line,
                 "the XML is not well-formed: %s", problem);
}

bool xml_is_cut_within(const xml_cursor *c, const char *word) {
  size_t left = (size_t)(c->end - c->p);
  return left < strlen(word) && !memcmp(c->p, word, left);
}

bool xml_accept(xml_cursor *c, const char *word) {
  size_t size = strlen(word);
  if (strncmp(c->p, word, size)) return false;
  c->p += size;
  return true;
}

// The length of the character at the cursor, or 0 if it is not UTF-8.
static int peek(const xml_cursor *c, uint32_t *character) {
  *character = (uint8_t)*c->p;
  return *character < FIRST_NON_ASCII ? 1 : utf8_read(c->p, c->end, character);
}

bool xml_copy_character(xml_cursor *c) {
  uint32_t character;
  int size = peek(c, &character);
  if (!size || !is_allowed(character)) return xml_refuse(c, "disallowed character");
  if (character == '\r' || character == '\n') {
    if (character == '\r' && c->p[1] == '\n') size++;
    *c->out++ = '\n';
    c->line++;
  } else {
    memcpy(c->out, c->p, UTF8_MAX_BYTES); // A fixed length needs no call.
    c->out += size;
  }
  c->p += size;
  return true;
}

bool xml_read_any_name(xml_cursor *c, xml_string *name) {
  const char *start = c->p;
  uint32_t character;
  for (int size; (size = peek(c, &character)); c->p += size) {
    if (is_among(character, name_starts, COUNT_OF(name_starts))) continue;
    if (c->p == start || !is_among(character, name_others, COUNT_OF(name_others))) break;
  }
  *name = (xml_string){start, (size_t)(c->p - start)};
  return (name->size && c->p < c->end) || xml_refuse(c, "expected a name");
}

// From after "&#". A number past the last character stays past it.
static bool read_number(xml_cursor *c, uint32_t *number) {
  int base = xml_accept(c, "x") ? 16 : 10;
  const char *start = c->p;
  *number = 0;
  for (int digit; (digit = hex_digit(*c->p)) >= 0 && digit < base; c->p++)
    if (*number <= LAST_CHARACTER) *number = *number * (uint32_t)base + (uint32_t)digit;
  return (c->p > start && xml_accept(c, ";")) || xml_refuse(c, "malformed character reference");
}

// Programs that think in UTF-16 write each half of a pair as a reference.
static bool join_surrogates(xml_cursor *c, uint32_t *character) {
  const char *problem = "a reference to half a surrogate pair";
  uint32_t low;
  if (xml_is_cut_within(c, "&#")) return false;
  if (*character >= FIRST_LOW_SURROGATE || !xml_accept(c, "&#")) return xml_refuse(c, problem);
  if (!read_number(c, &low)) return false;
  if (!unicode_is_surrogate(low) || low < FIRST_LOW_SURROGATE) return xml_refuse(c, problem);
  uint32_t high_bits = (*character - FIRST_HIGH_SURROGATE) << 10;
  *character = FIRST_SUPPLEMENTARY + high_bits + (low - FIRST_LOW_SURROGATE);
  return true;
}

static bool copy_character_reference(xml_cursor *c, const char *start) {
  const xml_tokenizer *t = c->tokenizer;
  uint32_t character;
  if (!read_number(c, &character)) return false;
  bool is_byte = start[2] == 'x' && (size_t)(c->p - start) == strlen(BYTE_REFERENCE);
  if (unicode_is_surrogate(character) && !join_surrogates(c, &character)) return false;
  bool is_excused = (is_byte && t->allows_byte_references) ||
                    (t->is_version_1_1 && character > 0 && character < ' ');
  if (!is_excused && !is_allowed(character))
    return xml_refuse(c, "a reference to a disallowed character");
  c->out = utf8_write(c->out, character);
  return true;
}

bool xml_copy_reference(xml_cursor *c) {
  const char *start = c->p++;
  if (*c->p == '#') {
    c->p++;
    return copy_character_reference(c, start);
  }
  const char *stray = "an & that starts no reference; write it as &amp;";
  if (!is_letter(*c->p) && *c->p != '_' && (uint8_t)*c->p < FIRST_NON_ASCII)
    return xml_refuse(c, stray);
  xml_string name;
  if (!xml_read_name(c, &name)) return false;
  if (*c->p != ';') return xml_refuse(c, stray);
  if (xml_is(name, "amp")) *c->out++ = '&';
  else if (xml_is(name, "lt")) *c->out++ = '<';
  else if (xml_is(name, "gt")) *c->out++ = '>';
  else if (xml_is(name, "quot")) *c->out++ = '"';
  else if (xml_is(name, "apos")) *c->out++ = '\'';
  else
    return fail_at(&c->tokenizer->source->failure, FAIL_MALFORMED, c->line,
                   "the XML is not well-formed: undefined entity &%.*s; (entities from a DTD are "
                   "never expanded); write the character itself",
                   XML_SHOWN(name));
  c->p++;
  return true;
}
