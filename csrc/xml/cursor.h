// The tokenizer's place within one token, and the pieces that tokens are made of.
//
// Each function returns false where it cannot go on: with the source's failure set, or because the
// window ends. The token is then read again in a wider window.
#ifndef IMPEXP_XML_CURSOR_H
#define IMPEXP_XML_CURSOR_H

#include "../base/scan.h"
#include "../base/utf8.h"
#include "state.h"

typedef struct xml_cursor {
  xml_tokenizer *tokenizer;
  const char *p, *end; // A NUL is at `end`.
  int64_t line;
  char *out; // Where text goes. No text is longer than its source, so there is room.
  bool has_doctype;
} xml_cursor;

// Reports a fault at the cursor, unless the window has ended there.
bool xml_refuse(const xml_cursor *c, const char *problem);

// Whether the window ends within `word`, so that it cannot be told yet whether that comes next.
bool xml_is_cut_within(const xml_cursor *c, const char *word);

// Moves past `word` if that comes next.
bool xml_accept(xml_cursor *c, const char *word);

// Copies one character that XML allows. Any line end becomes LF.
bool xml_copy_character(xml_cursor *c);

// Copies what the reference at the cursor stands for.
bool xml_copy_reference(xml_cursor *c);

// Reads a name of any script.
bool xml_read_any_name(xml_cursor *c, xml_string *name);

extern const bool xml_is_ascii_name_byte[256];

ALWAYS_INLINE bool xml_read_name(xml_cursor *c, xml_string *name) {
  const char *p = c->p;
  while (xml_is_ascii_name_byte[(uint8_t)*p]) p++;
  // Digits, '-' and '.' may not come first, and all lie below ':'.
  bool is_plain = p > c->p && *c->p >= ':' && (uint8_t)*p < FIRST_NON_ASCII && p < c->end;
  if (!is_plain) return xml_read_any_name(c, name);
  *name = (xml_string){c->p, (size_t)(p - c->p)};
  c->p = p;
  return true;
}

ALWAYS_INLINE bool xml_is_space(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }

// Returns whether there was any.
ALWAYS_INLINE bool xml_skip_space(xml_cursor *c) {
  const char *start = c->p;
  for (; xml_is_space(*c->p); c->p++)
    c->line += *c->p == '\n' || (*c->p == '\r' && c->p[1] != '\n');
  return c->p > start;
}

#endif
