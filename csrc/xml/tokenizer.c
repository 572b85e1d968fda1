#include "tokenizer.h"

#include "markup.h"
#include "namespaces.h"

ALWAYS_INLINE lanes interrupts_text(lanes v) {
  return lanes_or(lanes_or(lanes_either(v, '<', '&'), lanes_equal(v, ']')), lanes_unusual(v, ' '));
}

ALWAYS_INLINE lanes interrupts_value(lanes v) {
  lanes marks = lanes_or(lanes_either(v, '<', '&'), lanes_either(v, '"', '\''));
  return lanes_or(marks, lanes_unusual(v, ' '));
}

// Copies up to the next '<'. It works on copies of the pointers, which stay in registers.
ALWAYS_INLINE bool copy_text(xml_cursor *c) {
  const char *p = c->p;
  char *out = c->out;
  for (;;) {
    if (*p == '\n') { // Most text between tags is this and an indent.
      *out++ = *p++;
      c->line++;
    }
    scan_copy(&out, &p, c->end, interrupts_text);
    if (*p == '\n') continue;
    c->p = p;
    c->out = out;
    if (*p == '<') return true;
    if (p[0] == ']' && p[1] == ']' && p[2] == '>') return xml_refuse(c, "]]> in text");
    if (!(*p == '&' ? xml_copy_reference(c) : xml_copy_character(c))) return false;
    p = c->p;
    out = c->out;
  }
}

// Reads up to the '<' of the next tag.
ALWAYS_INLINE bool read_content(xml_cursor *c) {
  for (;;) {
    if (c->tokenizer->depth) {
      if (!copy_text(c)) return false;
    } else {
      xml_skip_space(c);
      if (*c->p != '<') return xml_refuse(c, "text outside the root element");
    }
    if (c->p[1] != '!' && c->p[1] != '?') return true;
    if (!xml_read_markup(c)) return false;
  }
}

ALWAYS_INLINE bool read_value(xml_cursor *c, xml_string *value) {
  char quote = *c->p;
  if (quote != '"' && quote != '\'') return xml_refuse(c, "an attribute's value needs quotes");
  const char *p = c->p + 1;
  char *out = c->out;
  value->bytes = out;
  for (;;) {
    scan_copy(&out, &p, c->end, interrupts_value);
    c->p = p;
    c->out = out;
    if (*p == quote) break;
    if (*p == '<') return xml_refuse(c, "< in an attribute's value");
    if (!(*p == '&' ? xml_copy_reference(c) : xml_copy_character(c))) return false;
    if (xml_is_space(*p)) *out = ' ';
    p = c->p;
    out = c->out;
  }
  value->size = (size_t)(out - value->bytes);
  c->p++;
  return true;
}

ALWAYS_INLINE bool read_attribute(xml_cursor *c) {
  xml_tokenizer *t = c->tokenizer;
  size_t count = t->tag.attribute_count;
  if (count == XML_MAX_ATTRIBUTES)
    return fail_at(&t->source->failure, FAIL_LIMIT, c->line,
                   "an element has more than %d attributes", XML_MAX_ATTRIBUTES);
  t->attributes.size = count * sizeof(xml_attribute);
  if (!buffer_reserve(&t->attributes, sizeof(xml_attribute)))
    return fail_memory(&t->source->failure);
  xml_attribute *all = buffer_items(&t->attributes, xml_attribute);
  xml_attribute *a = all + count;
  if (!xml_read_name(c, &a->name)) return false;
  for (size_t i = 0; i < count; i++)
    if (xml_same(all[i].name, a->name)) return xml_refuse(c, "duplicate attribute");
  xml_skip_space(c);
  if (*c->p != '=') return xml_refuse(c, "attribute without a value");
  c->p++;
  xml_skip_space(c);
  t->tag.attributes = all;
  t->tag.attribute_count++;
  return read_value(c, &a->value);
}

// Called once the tag is whole, since it changes what must not change twice.
ALWAYS_INLINE bool open_element(xml_tokenizer *t) {
  xml_tag *tag = &t->tag;
  failure *f = &t->source->failure;
  if (t->depth == XML_MAX_DEPTH)
    return fail_at(f, FAIL_LIMIT, tag->line, "the XML is nested more than %d deep", XML_MAX_DEPTH);
  t->names.size = t->name_ends[t->depth];
  char *name = buffer_reserve(&t->names, tag->name.size);
  if (!name) return fail_memory(f);
  // A fixed length needs no call, and both sides have slack.
  if (tag->name.size <= LANE_COUNT) memcpy(name, tag->name.bytes, LANE_COUNT);
  else memcpy(name, tag->name.bytes, tag->name.size);
  if (t->bindings.size) xml_unbind(t);
  tag->depth = ++t->depth;
  t->name_ends[t->depth] = t->names.size + tag->name.size;
  t->has_root = true;
  for (size_t i = 0; i < tag->attribute_count; i++)
    if (xml_is_binding(tag->attributes[i].name) && !xml_bind(t, tag->attributes + i)) return false;
  return true;
}

// From after '<'.
ALWAYS_INLINE bool read_start_tag(xml_cursor *c) {
  xml_tokenizer *t = c->tokenizer;
  if (!t->depth && t->has_root && !t->allows_many_documents)
    return xml_refuse(c, "a document may have only one root");
  if (!xml_read_name(c, &t->tag.name)) return false;
  c->out = buffer_reserve(&t->values, (size_t)(c->end - c->p));
  if (!c->out) return fail_memory(&t->source->failure);
  while (*c->p != '>') {
    bool has_space = xml_skip_space(c);
    if (*c->p == '>' || *c->p == '/') break;
    if (!has_space) return xml_refuse(c, "disallowed character in a tag");
    if (!read_attribute(c)) return false;
  }
  bool is_empty = *c->p == '/';
  if (is_empty) c->p++;
  if (*c->p != '>') return xml_refuse(c, "expected > after / in a tag");
  c->p++;
  t->is_in_empty_element = is_empty;
  return open_element(t);
}

// From after "</", for all but the plainest end tags.
static bool check_end_tag(xml_cursor *c) {
  const xml_tokenizer *t = c->tokenizer;
  xml_string name;
  if (!xml_read_name(c, &name)) return false;
  xml_skip_space(c);
  if (*c->p != '>') return xml_refuse(c, "disallowed character in a close tag");
  if (!t->depth) return xml_refuse(c, "a close tag without an open element");
  xml_string open = xml_open_name(t, t->depth);
  return xml_same(name, open) ||
         fail_at(&t->source->failure, FAIL_MALFORMED, c->line,
                 "the XML is not well-formed: unexpected close tag </%.*s> in <%.*s>",
                 XML_SHOWN(name), XML_SHOWN(open));
}

ALWAYS_INLINE void close_element(xml_tokenizer *t) {
  t->tag.is_end = true;
  t->tag.name = xml_open_name(t, t->depth);
  t->tag.depth = t->depth--;
}

ALWAYS_INLINE bool read_end_tag(xml_cursor *c) {
  xml_tokenizer *t = c->tokenizer;
  xml_string open = t->depth ? xml_open_name(t, t->depth) : XML_STRING("");
  // No name holds the NUL that ends the window.
  size_t same = 0;
  while (same < open.size && c->p[same] == open.bytes[same]) same++;
  if (same && same == open.size && c->p[same] == '>') c->p += same;
  else if (!check_end_tag(c)) return false;
  c->p++;
  close_element(t);
  return true;
}

// Says what it means that the input ends within a token, or between two.
static bool end_input(const xml_tokenizer *t, bool is_between_tokens) {
  source *s = t->source;
  int64_t line = source_line_at(s, s->end);
  if (t->depth) {
    xml_string open = xml_open_name(t, t->depth);
    return fail_at(&s->failure, FAIL_TRUNCATED, line,
                   "the XML is not well-formed: unclosed tag: %.*s", XML_SHOWN(open));
  }
  if (!is_between_tokens)
    return fail_at(&s->failure, FAIL_TRUNCATED, line, "the XML is not well-formed: unexpected end");
  if (!t->has_root && !t->allows_many_documents)
    fail_at(&s->failure, FAIL_MALFORMED, line,
            "the XML is not well-formed: it has no root element");
  return false;
}

// Whether nothing but white space and whole comments and the like is left in the window.
static bool is_only_trailer_left(xml_tokenizer *t) {
  const source *s = t->source;
  xml_cursor c = {t, s->next, s->end, s->line, t->text.data + t->text.size, t->has_doctype};
  for (;;) {
    xml_skip_space(&c);
    if (c.p == c.end) return true;
    if (c.p[1] != '!' && c.p[1] != '?') return false;
    if (!xml_read_markup(&c)) return false;
  }
}

// Reads one token from the start of the window, and moves past it if it is whole.
ALWAYS_INLINE bool read_token(xml_tokenizer *t) {
  source *s = t->source;
  char *out = buffer_reserve(&t->text, (size_t)(s->end - s->next));
  if (!out) return fail_memory(&s->failure);
  xml_cursor c = {t, s->next, s->end, s->line, out, t->has_doctype};
  if (!read_content(&c)) return false;
  const char *text_end = c.out;
  t->tag.line = c.line;
  t->tag.is_end = c.p[1] == '/';
  t->tag.attribute_count = 0;
  c.p += t->tag.is_end ? strlen("</") : strlen("<");
  if (!(t->tag.is_end ? read_end_tag(&c) : read_start_tag(&c))) return false;
  buffer_commit(&t->text, text_end);
  t->has_doctype = c.has_doctype;
  t->offset += c.p - s->next;
  return source_advance_to_line(s, c.p, c.line);
}

bool xml_next(xml_tokenizer *t) {
  source *s = t->source;
  t->text_start = t->text.size;
  if (t->is_in_empty_element) {
    t->is_in_empty_element = false;
    t->tag.attribute_count = 0;
    close_element(t);
    return true;
  }
  while (!read_token(t)) {
    if (s->failure.code) return false;
    if (s->is_last) return end_input(t, !t->depth && is_only_trailer_left(t));
    if (!source_more(s)) return false;
  }
  return true;
}

void xml_reset(xml_tokenizer *t) {
  buffer *all[] = {&t->text, &t->attributes, &t->values, &t->names, &t->bindings, &t->binding_text};
  for (size_t i = 0; i < COUNT_OF(all); i++) buffer_free(all[i]);
  *t = (xml_tokenizer){.source = t->source,
                       .allows_many_documents = t->allows_many_documents,
                       .allows_byte_references = t->allows_byte_references};
}
