#include "markup.h"

static bool copy_through(xml_cursor *c, const char *ending) {
  while (*c->p != *ending || !xml_accept(c, ending))
    if (!xml_copy_character(c)) return false;
  return true;
}

static bool skip_through(xml_cursor *c, const char *ending) {
  char *out = c->out;
  bool has_ended = copy_through(c, ending);
  c->out = out;
  return has_ended;
}

static bool skip_comment(xml_cursor *c) {
  if (!skip_through(c, "--")) return false;
  return xml_accept(c, ">") || xml_refuse(c, "-- inside a comment");
}

// Reads ="…" in the XML declaration, whose values are plain words.
static bool read_setting(xml_cursor *c, xml_string *setting) {
  xml_skip_space(c);
  if (!xml_accept(c, "=")) return false;
  xml_skip_space(c);
  char quote = *c->p;
  if (quote != '"' && quote != '\'') return false;
  setting->bytes = ++c->p;
  while (xml_is_ascii_name_byte[(uint8_t)*c->p]) c->p++;
  setting->size = (size_t)(c->p - setting->bytes);
  if (*c->p != quote || !setting->size) return false;
  c->p++;
  return true;
}

static bool is_version(xml_string s) {
  return s.size > 2 && !memcmp(s.bytes, "1.", 2) && strspn(s.bytes + 2, "0123456789") == s.size - 2;
}

// From after "<?xml". False for a fault, which the caller words.
static bool read_declaration(xml_cursor *c) {
  xml_string setting;
  xml_skip_space(c);
  if (!xml_accept(c, "version") || !read_setting(c, &setting) || !is_version(setting)) return false;
  c->tokenizer->is_version_1_1 = xml_is(setting, "1.1");
  bool has_space = xml_skip_space(c);
  if (has_space && xml_accept(c, "encoding")) {
    if (!read_setting(c, &setting)) return false;
    has_space = xml_skip_space(c);
  }
  if (has_space && xml_accept(c, "standalone")) {
    if (!read_setting(c, &setting)) return false;
    if (!xml_is(setting, "yes") && !xml_is(setting, "no")) return false;
    xml_skip_space(c);
  }
  return xml_accept(c, "?>");
}

static bool is_reserved(xml_string target) {
  const char *p = target.bytes;
  return target.size == 3 && (p[0] | ' ') == 'x' && (p[1] | ' ') == 'm' && (p[2] | ' ') == 'l';
}

// From after "<?".
static bool skip_instruction(xml_cursor *c) {
  const xml_tokenizer *t = c->tokenizer;
  bool is_first = t->offset == 0 && c->p == t->source->next + strlen("<?");
  xml_string target;
  if (!xml_read_name(c, &target)) return false;
  xml_cursor body = *c;
  if (!skip_through(c, "?>")) return false;
  if (!xml_is_space(*body.p) && strncmp(body.p, "?>", 2))
    return xml_refuse(&body, "malformed processing instruction");
  if (!is_reserved(target)) return true;
  if (t->allows_many_documents ? t->depth > 0 : !is_first)
    return xml_refuse(&body, "an XML declaration must be at the start of the document");
  return (xml_is(target, "xml") && read_declaration(&body)) ||
         xml_refuse(&body, "malformed XML declaration");
}

// From after "<!DOCTYPE". It looks only for the end, which quotes and comments may hide.
static bool skip_doctype(xml_cursor *c) {
  const xml_tokenizer *t = c->tokenizer;
  bool is_late = (t->has_root || c->has_doctype) && !t->allows_many_documents;
  if (t->depth > 0 || is_late) return xml_refuse(c, "a DOCTYPE must come once, before the root");
  c->has_doctype = true;
  char *out = c->out;
  bool is_in_subset = false;
  while (is_in_subset || !xml_accept(c, ">")) {
    bool goes_on;
    if (xml_accept(c, "\"")) goes_on = skip_through(c, "\"");
    else if (xml_accept(c, "'")) goes_on = skip_through(c, "'");
    else if (is_in_subset && xml_accept(c, "<!--")) goes_on = skip_comment(c);
    else if (is_in_subset && xml_accept(c, "<?")) goes_on = skip_through(c, "?>");
    else {
      if (*c->p == '[' || *c->p == ']') is_in_subset = *c->p == '[';
      goes_on = xml_copy_character(c);
    }
    if (!goes_on) return false;
  }
  c->out = out;
  return true;
}

bool xml_read_markup(xml_cursor *c) {
  if (xml_accept(c, "<![CDATA["))
    return c->tokenizer->depth ? copy_through(c, "]]>") : xml_refuse(c, "CDATA outside the root");
  if (xml_accept(c, "<!--")) return skip_comment(c);
  if (xml_accept(c, "<?")) return skip_instruction(c);
  if (xml_accept(c, "<!DOCTYPE")) return skip_doctype(c);
  if (xml_is_cut_within(c, "<![CDATA[") || xml_is_cut_within(c, "<!--") ||
      xml_is_cut_within(c, "<!DOCTYPE"))
    return false;
  return xml_refuse(c, "expected a comment, CDATA or a DOCTYPE after <!");
}
