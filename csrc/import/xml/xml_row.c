#include "xml_row.h"

static bool refuse_memory(xml_row *r) { return fail_memory(&r->tokenizer->source->failure); }

ALWAYS_INLINE xml_level *open_level(xml_row *r) { return r->levels + r->depth - 1; }
ALWAYS_INLINE size_t value_count(const xml_row *r) { return batch_count(r->into) - r->first_value; }

ALWAYS_INLINE int find_path(xml_row *r, xml_path_kind kind, xml_string name) {
  int parent = xml_row_nodes(r)[open_level(r)->node].path;
  return xml_path_find(&r->paths, parent, kind, name, r->tokenizer->source);
}

ALWAYS_INLINE bool add_node(xml_row *r, int path, int value_index, int64_t line) {
  xml_node *node = (xml_node *)(void *)buffer_reserve(&r->nodes, sizeof *node);
  if (!node) return refuse_memory(r);
  uint32_t parent = r->depth ? open_level(r)->node : 0;
  *node = (xml_node){path, parent, (uint32_t)xml_row_size(r) + 1, value_index, line};
  r->nodes.size += sizeof *node;
  return true;
}

ALWAYS_INLINE bool add_text(xml_row *r, xml_string text, uint8_t flags) {
  value v = {.type = VALUE_TEXT, .flags = flags};
  return batch_add_copy(r->into, v, text.bytes, text.size) || refuse_memory(r);
}

// The empty text in the list only turns the guess off: an empty element is no NULL.
ALWAYS_INLINE bool add_untyped(xml_row *r, xml_string text) {
  for (size_t i = 0; i < r->null_texts.count && text.size; i++) {
    const value *mark = r->null_texts.items + i;
    if (xml_same(text, (xml_string){mark->bytes, mark->size}))
      return batch_add(r->into, value_null()) || refuse_memory(r);
  }
  return add_text(r, text, FIELD_UNTYPED);
}

static bool add_leaf(xml_row *r, xml_path_kind kind, xml_string name, xml_string text) {
  int path = find_path(r, kind, name);
  if (path < 0 || !add_node(r, path, (int)value_count(r), r->tokenizer->tag.line)) return false;
  return add_untyped(r, text);
}

bool xml_row_add_attributes(xml_row *r, xml_traits except) {
  const xml_tag *tag = &r->tokenizer->tag;
  for (size_t i = 0; i < tag->attribute_count; i++) {
    const xml_attribute *a = tag->attributes + i;
    if (a == except.label || xml_is_marker(except, a) || !xml_is_data(r->tokenizer, a)) continue;
    if (!add_leaf(r, PATH_ATTRIBUTE, a->name, a->value)) return false;
  }
  return true;
}

bool xml_row_add_markers(xml_row *r, xml_traits traits) {
  if (!add_leaf(r, PATH_ATTRIBUTE, XML_STRING("TYPE"), xml_type_name(traits.type))) return false;
  return !traits.is_base64 ||
         add_leaf(r, PATH_ATTRIBUTE, XML_STRING("ENCODING"), XML_STRING("base64"));
}

// Makes data of the attributes that seemed to describe the open element's value.
static bool drop_type(xml_row *r) {
  xml_traits traits = open_level(r)->traits;
  open_level(r)->traits.type = 0;
  return xml_row_add_markers(r, traits);
}

ALWAYS_INLINE bool push(xml_row *r, int path, xml_traits traits, size_t text_start, int64_t line) {
  uint32_t node = (uint32_t)xml_row_size(r);
  if (!add_node(r, path, -1, line)) return false;
  xml_level *level = r->levels + r->depth++;
  level->node = node;
  level->traits = traits;
  level->text_start = text_start;
  level->has_text = level->has_children = level->has_structure = false;
  return true;
}

bool xml_row_begin(xml_row *r, batch *into, int64_t line) {
  r->into = into;
  r->first_value = batch_count(into);
  r->nodes.size = r->markup.size = 0;
  r->depth = 0;
  if (r->problem.code) failure_clear(&r->problem);
  return push(r, XML_TOP_PATH, (xml_traits){0}, 0, line);
}

// Words have a space between them. Fields have nothing, or a line break.
static bool follows_as_field(const xml_tokenizer *t) {
  size_t gap = t->text.size - t->text_start;
  return !gap || memchr(t->text.data + t->text_start, '\n', gap);
}

ALWAYS_INLINE bool open_child(xml_row *r) {
  const xml_tokenizer *t = r->tokenizer;
  xml_level *parent = open_level(r);
  if (parent->has_children) {
    parent->has_structure = parent->has_structure || follows_as_field(t);
  } else {
    if (parent->traits.type && !drop_type(r)) return false;
    parent->has_children = true;
    parent->nodes = xml_row_size(r);
    parent->values = value_count(r);
    parent->bytes = r->into->bytes.size;
    parent->markup = r->markup.size;
  }
  parent->has_text |= !xml_is_blank(&t->text, t->text_start);
  xml_traits traits = t->tag.attribute_count ? xml_traits_of(t) : (xml_traits){0};
  int path = traits.label ? find_path(r, PATH_LABEL, traits.label->value)
                          : find_path(r, PATH_ELEMENT, t->tag.name);
  if (path < 0) return false;
  parent->has_structure |= !xml_path_at(&r->paths, path)->is_markup;
  if (!push(r, path, traits, t->text.size, t->tag.line)) return false;
  return !traits.has_data || xml_row_add_attributes(r, traits);
}

static void reject_value(xml_row *r, xml_traits traits, int64_t line) {
  xml_string name = r->tokenizer->tag.name;
  failure *f = &r->problem;
  if (traits.is_base64)
    fail_at(f, FAIL_MALFORMED, line, "<%.*s> is not valid base64", XML_SHOWN(name));
  else if (traits.type == VALUE_BLOB)
    fail_at(f, FAIL_MALFORMED, line, "the BLOB <%.*s> holds a character that is not a byte",
            XML_SHOWN(name));
  else
    fail_at(f, FAIL_MALFORMED, line, "<%.*s> is not the %s that it says it is", XML_SHOWN(name),
            xml_type_name(traits.type).bytes);
}

ALWAYS_INLINE xml_string text_of(const xml_row *r, const xml_level *level) {
  const buffer *text = &r->tokenizer->text;
  return (xml_string){text->data + level->text_start, text->size - level->text_start};
}

ALWAYS_INLINE bool close_leaf(xml_row *r, xml_level *level) {
  bool says_null = level->traits.type == VALUE_NULL || level->traits.is_nil;
  bool is_null = says_null && xml_is_blank(&r->tokenizer->text, level->text_start);
  if (level->traits.type == VALUE_NULL && !is_null && !drop_type(r)) return false;
  xml_node *node = xml_row_nodes(r) + level->node;
  node->value = (int)value_count(r);
  if (!level->traits.type && !is_null) return add_untyped(r, text_of(r, level));
  if (!level->traits.type) level->traits.type = VALUE_NULL;
  if (xml_add_typed(r->into, level->traits, text_of(r, level))) return true;
  reject_value(r, level->traits, node->line);
  return !batch_failed(r->into) || refuse_memory(r);
}

// Replaces the element's children with all the text that it holds.
static bool close_as_text(xml_row *r, const xml_level *level) {
  xml_node *nodes = xml_row_nodes(r);
  r->markup.size = level->markup;
  for (size_t child = level->nodes; child < xml_row_size(r); child = nodes[child].end)
    buffer_push(&r->markup, nodes[child].path);
  if (r->markup.failed) return refuse_memory(r);
  r->nodes.size = level->nodes * sizeof(xml_node);
  r->into->values.size = (r->first_value + level->values) * sizeof(value);
  nodes[level->node].value = (int)level->values;
  // The bytes of the values that are dropped would otherwise pile up with each level of markup.
  r->into->bytes.size = level->bytes;
  return add_text(r, text_of(r, level), FIELD_LITERAL);
}

// Without it, the words on both sides of a <br/> would run together.
static bool add_line_break(xml_row *r) {
  buffer_append_text(&r->tokenizer->text, "\n");
  return !r->tokenizer->text.failed || refuse_memory(r);
}

ALWAYS_INLINE bool close_child(xml_row *r) {
  const xml_tokenizer *t = r->tokenizer;
  xml_level *level = open_level(r);
  if (!level->has_children) {
    if (!close_leaf(r, level)) return false;
    bool is_break = xml_is(t->tag.name, "br") && !text_of(r, level).size;
    if (is_break && level[-1].has_text && !add_line_break(r)) return false;
  } else if (level->has_text || !level->has_structure || !xml_is_blank(&t->text, t->text_start)) {
    if (!close_as_text(r, level)) return false;
  }
  xml_row_nodes(r)[level->node].end = (uint32_t)xml_row_size(r);
  r->depth--;
  return true;
}

bool xml_row_add_column(xml_row *r, int path, xml_traits traits, int64_t line) {
  return push(r, path, traits, 0, line) && close_child(r);
}

// Text in the row's own element is a column with that element's name.
static bool close_row(xml_row *r, bool needs_columns) {
  const xml_tokenizer *t = r->tokenizer;
  const xml_level *level = r->levels;
  if (!level->has_text && xml_is_blank(&t->text, t->text_start)) return true;
  if (needs_columns && xml_row_size(r) == 1)
    fail_at(&r->problem, FAIL_AMBIGUOUS, xml_row_nodes(r)->line,
            "<%.*s> holds text, not columns; name the element of each row with the option item",
            XML_SHOWN(t->tag.name));
  return add_leaf(r, PATH_OWN_TEXT, t->tag.name, text_of(r, level));
}

bool xml_row_check_size(xml_row *r, int64_t start) {
  source *s = r->tokenizer->source;
  if ((uint64_t)(r->tokenizer->offset - start) <= s->limit) return true;
  return fail_at(&s->failure, FAIL_LIMIT, xml_row_nodes(r)->line,
                 "a record is longer than %llu bytes; if the rows lie deeper, name their element "
                 "with the option item, or else the option maxRecordBytes raises the limit",
                 (unsigned long long)s->limit);
}

bool xml_row_read(xml_row *r, int64_t start, bool needs_columns) {
  xml_tokenizer *t = r->tokenizer;
  while (xml_row_check_size(r, start)) {
    if (t->tag.is_end && r->depth == 1) return close_row(r, needs_columns);
    if (!(t->tag.is_end ? close_child(r) : open_child(r)) || !xml_next(t)) return false;
  }
  return false;
}

void xml_row_free(xml_row *r) {
  xml_paths_free(&r->paths);
  buffer_free(&r->nodes);
  buffer_free(&r->markup);
}
