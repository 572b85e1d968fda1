// One element a value, with its storage class in a TYPE attribute.
#include "../base/codec.h"
#include "../base/scan.h"
#include "../base/utf8.h"
#include "../sql/column_names.h"
#include "rows_query.h"
#include "writers.h"

ALWAYS_INLINE char *put_reference(char *out, uint8_t byte) {
  memcpy(out, "&#x00;", 6);
  out[3] = "0123456789ABCDEF"[byte >> 4];
  out[4] = "0123456789ABCDEF"[byte & 15];
  return out + 6;
}

ALWAYS_INLINE lanes needs_care(lanes v) {
  lanes markup = lanes_or(lanes_either(v, '<', '>'), lanes_either(v, '"', '\''));
  return lanes_or(markup, lanes_or(lanes_unusual(v, ' '), lanes_equal(v, '&')));
}

// With `legal_only`, returns NULL for text that XML 1.0 cannot hold.
ALWAYS_INLINE char *put_text(char *out, const value *v, bool legal_only) {
  const char *p = v->bytes;
  const char *end = p + v->size;
  while (scan_copy(&out, &p, end, needs_care)) {
    uint32_t c = (uint8_t)*p;
    int size = c < FIRST_NON_ASCII ? 1 : utf8_read(p, end, &c);
    bool is_printable_or_space = c >= ' ' || c == '\t' || c == '\n' || c == '\r';
    bool is_legal = size && !unicode_is_fffe_or_ffff(c) && is_printable_or_space;
    if (legal_only && !is_legal) return NULL;
    if (!size) out = put_literal(out, UTF8_REPLACEMENT);
    else if (size > 1) out = (char *)memcpy(out, p, UTF8_MAX_BYTES) + size;
    else if (c == '<') out = put_literal(out, "&lt;");
    else if (c == '>') out = put_literal(out, "&gt;");
    else if (c == '&') out = put_literal(out, "&amp;");
    else if (c == '"') out = put_literal(out, "&quot;");
    else if (c == '\'') out = put_literal(out, "&apos;");
    else out = put_reference(out, (uint8_t)c);
    p += size ? size : 1;
  }
  return out;
}

char *xml_write_content(char *out, const value *v, formatter *f) {
  if (v->type == VALUE_TEXT) return put_text(out, v, !f->style.original);
  if (v->type == VALUE_NULL) return out;
  if (v->type != VALUE_BLOB) return put_number(out, v);
  for (uint32_t i = 0; i < v->size; i++) out = put_reference(out, (uint8_t)v->bytes[i]);
  return out;
}

ALWAYS_INLINE char *write_value(char *out, const value *v, formatter *f) {
  switch (v->type) {
  case VALUE_INTEGER:
    return number_format_integer(put_literal(out, " TYPE=\"INTEGER\">"), v->integer);
  case VALUE_REAL: return number_format_real(put_literal(out, " TYPE=\"REAL\">"), v->real);
  case VALUE_NULL: return put_literal(out, " TYPE=\"NULL\">");
  case VALUE_BLOB: out = put_literal(out, " TYPE=\"BLOB\""); break;
  default: out = put_literal(out, " TYPE=\"TEXT\"");
  }
  if (v->type == VALUE_TEXT || f->style.original) {
    *out = '>';
    char *end = xml_write_content(out + 1, v, f);
    if (end) return end;
  }
  // A BLOB, or text that XML cannot hold, whose first attempt is written over.
  out = put_literal(out, " ENCODING=\"base64\">");
  return base64_encode(out, v->bytes, v->size);
}

char *xml_write_value(char *out, const value *v, formatter *f) { return write_value(out, v, f); }

// The most output for one byte of a value.
#define PER_TEXT_BYTE 6 // &quot;
#define PER_BLOB_BYTE 6 // &#x00;

static void write_rows(formatter *f, const batch *rows) {
  format_rows(f, rows, write_value, PER_TEXT_BYTE, PER_BLOB_BYTE);
}

static void begin(exporter *e) {
  arena *memory = &e->task->memory;
  layout *l = exporter_new_layout(e, "", "", "");
  const char **names = exporter_column_names(e), *item = e->section->label;
  if (!names) return;
  if (!e->formatter.style.original) names_make_distinct(e->task, names, l->columns);
  // Each column's glue closes the element before it and opens its own.
  const char *before =
      item ? arena_format(memory, "%*s<%s>\n", e->section->item_indent, "", item) : "";
  for (int i = 0; i < l->columns; i++) {
    const char *name = xml_element_name(e, names[i]);
    l->glue[i] = piece_of(
        memory, arena_format(memory, "%s%*s<%s", before, e->section->column_indent, "", name));
    before = arena_format(memory, "</%s>\n", name);
  }
  if (item)
    before = arena_format(memory, "%s%*s</%s>\n", before, e->section->item_indent, "", item);
  l->glue[l->columns] = piece_of(memory, before);
}

const writer xml_writer = {.begin = begin, .write_rows = write_rows};

typedef struct xml_options {
  const char *root, *item;
  int64_t indent;
} xml_options;

static const option_field fields[] = {
    OPTION(xml_options, root, "root"),
    OPTION(xml_options, item, "item"),
    OPTION(xml_options, indent, "indent"),
    OPTIONS_END,
};

void xml_plan(exporter *e, const options *given) {
  xml_options o = {.root = "", .item = ""};
  options_read(e->task, given, fields, &o);
  const char *root = xml_element_name(e, o.root);
  e->writer = &xml_writer;
  exporter_add_text(e, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<%s>\n", root);
  exporter_add(e, (section){.query = rows_query(e, given),
                            .label = xml_element_name(e, o.item),
                            .item_indent = (int)o.indent,
                            .column_indent = 2 * (int)o.indent});
  exporter_add_text(e, "</%s>\n", root);
}
