#include "elements.h"

#include "namespaces.h"
#include "tokenizer.h"

static bool is_among(xml_string name, const char *names) {
  while (*names) {
    size_t size = strcspn(names, " ");
    if (xml_same(name, (xml_string){names, size})) return true;
    names += size + (names[size] == ' ');
  }
  return false;
}

// Long names at a great depth must not be copied for each of many elements.
#define MAX_PATH_BYTES 512

// False if it is too long to be one that anybody looks for.
static bool find_path(const xml_tokenizer *t, buffer *path) {
  path->size = 0;
  if (t->name_ends[t->tag.depth - 1] > MAX_PATH_BYTES) return false;
  for (int depth = 1; depth <= t->tag.depth; depth++) {
    xml_string name = xml_local_name(depth < t->tag.depth ? xml_open_name(t, depth) : t->tag.name);
    if (depth > 1) buffer_append(path, "/", 1);
    buffer_append(path, name.bytes, name.size);
  }
  return true;
}

static void list_attributes(const xml_tag *tag, buffer *list) {
  list->size = 0;
  for (size_t i = 0; i < tag->attribute_count; i++) {
    const xml_attribute *a = &tag->attributes[i];
    if (xml_is_binding(a->name)) continue;
    xml_string name = xml_local_name(a->name);
    xml_text pair[] = {{name.bytes, name.size}, {a->value.bytes, a->value.size}};
    buffer_append(list, pair, sizeof pair);
  }
}

static void visit_all(source *input, const char *names, xml_visitor visit, void *context) {
  xml_tokenizer t = {.source = input};
  buffer path = {0}, list = {0};
  while (xml_next(&t)) {
    t.text.size = 0;
    if (t.tag.is_end || !is_among(xml_local_name(t.tag.name), names)) continue;
    if (!find_path(&t, &path)) continue;
    list_attributes(&t.tag, &list);
    if (path.failed || list.failed) {
      fail_memory(&input->failure);
      break;
    }
    const xml_text *attributes = (const xml_text *)(void *)list.data;
    if (!visit(context, (xml_text){path.data, path.size}, attributes, list.size / sizeof(xml_text)))
      break;
  }
  buffer_free(&path);
  buffer_free(&list);
  xml_reset(&t);
}

void xml_visit_elements(xml_text document, const char *names, xml_visitor visit, void *context,
                        failure *f) {
  task opening = {0};
  source input = {.limit = document.size * 3 + 1, .limit_advice = ""}; // UTF-8 may be longer.
  if (source_open_memory(&input, &opening, document.bytes, document.size))
    visit_all(&input, names, visit, context);
  if (input.failure.code) fail_with(f, &input.failure);
  source_close(&input);
}
