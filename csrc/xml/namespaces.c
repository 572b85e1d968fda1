#include "namespaces.h"

typedef struct binding {
  int depth;
  size_t start; // In binding_text, where the URI follows the prefix.
  size_t prefix_size, uri_size;
} binding;

xml_string xml_prefix(xml_string name) {
  const char *colon = memchr(name.bytes, ':', name.size);
  return (xml_string){name.bytes, colon ? (size_t)(colon - name.bytes) : 0};
}

xml_string xml_local_name(xml_string name) {
  size_t size = xml_prefix(name).size;
  return size ? (xml_string){name.bytes + size + 1, name.size - size - 1} : name;
}

xml_string xml_namespace(const xml_tokenizer *t, xml_string prefix) {
  for (size_t i = buffer_count(&t->bindings, binding); i-- > 0;) {
    const binding *b = buffer_items(&t->bindings, binding) + i;
    const char *text = t->binding_text.data + b->start;
    if (xml_same(prefix, (xml_string){text, b->prefix_size}))
      return (xml_string){text + b->prefix_size, b->uri_size};
  }
  return xml_is(prefix, "xml") ? XML_STRING("http://www.w3.org/XML/1998/namespace")
                               : XML_STRING("");
}

bool xml_bind(xml_tokenizer *t, const xml_attribute *a) {
  failure *f = &t->source->failure;
  if (buffer_count(&t->bindings, binding) == XML_MAX_ATTRIBUTES)
    return fail_at(f, FAIL_LIMIT, t->tag.line, "the XML has more than %d namespaces in scope",
                   XML_MAX_ATTRIBUTES);
  xml_string prefix = xml_is(a->name, "xmlns") ? XML_STRING("") : xml_local_name(a->name);
  binding b = {t->depth, t->binding_text.size, prefix.size, a->value.size};
  char *out = buffer_reserve(&t->binding_text, prefix.size + a->value.size);
  if (!out) return fail_memory(f);
  out = put_bytes(out, prefix.bytes, prefix.size);
  buffer_commit(&t->binding_text, put_bytes(out, a->value.bytes, a->value.size));
  buffer_push(&t->bindings, b);
  return !t->bindings.failed || fail_memory(f);
}

void xml_unbind(xml_tokenizer *t) {
  while (t->bindings.size) {
    const binding *last =
        buffer_items(&t->bindings, binding) + buffer_count(&t->bindings, binding) - 1;
    if (last->depth <= t->depth) return;
    t->binding_text.size = last->start;
    t->bindings.size -= sizeof *last;
  }
}
