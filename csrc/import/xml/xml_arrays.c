#include "xml_arrays.h"

#include <stdio.h>

#include "../../base/codec.h"

#define NO_NODE UINT32_MAX

static void write_string(buffer *out, const value *v) {
  buffer_append_text(out, "\"");
  const char *plain = v->bytes, *end = plain + v->size;
  for (const char *p = plain; p < end; p++) {
    if (*p != '"' && *p != '\\' && (uint8_t)*p >= ' ') continue;
    char escape[sizeof "\\u0000"] = {'\\', *p};
    if (*p == '\n') escape[1] = 'n';
    else if (*p == '\t') escape[1] = 't';
    else if (*p == '\r') escape[1] = 'r';
    else if ((uint8_t)*p < ' ') snprintf(escape, sizeof escape, "\\u%04x", (uint8_t)*p);
    buffer_append(out, plain, (size_t)(p - plain));
    buffer_append_text(out, escape);
    plain = p + 1;
  }
  buffer_append(out, plain, (size_t)(end - plain));
  buffer_append_text(out, "\"");
}

static void write_blob(buffer *out, const value *v) {
  char *p = buffer_reserve(out, 2 * (size_t)v->size + sizeof "\"AA==\"");
  if (!p) return;
  p = base64_encode(put_literal(p, "\""), v->bytes, v->size);
  buffer_commit(out, put_literal(p, "\""));
}

static void write_value(buffer *out, const xml_row *row, uint32_t node) {
  int index = node == NO_NODE ? -1 : xml_row_nodes(row)[node].value;
  value v = index < 0 ? value_null() : batch_values(row->into)[row->first_value + (size_t)index];
  if (v.type == VALUE_NULL) buffer_append_text(out, "null");
  else if (v.type == VALUE_DECIMAL) buffer_append(out, v.bytes, v.size);
  else if (v.type == VALUE_BLOB) write_blob(out, &v);
  else write_string(out, &v);
}

// Follows the paths from `step` up to `last` down from a node, which may be missing.
static void write_below(buffer *out, const xml_row *row, uint32_t node, const uint16_t *step,
                        const uint16_t *last) {
  if (step > last) {
    write_value(out, row, node);
    return;
  }
  const xml_node *nodes = xml_row_nodes(row);
  bool repeats = xml_path_at(&row->paths, *step)->repeats;
  uint32_t end = node ? 0 : (uint32_t)xml_row_size(row);
  if (node && node != NO_NODE) end = nodes[node].end;
  bool is_found = false;
  if (repeats) buffer_append_text(out, "[");
  for (uint32_t child = node + 1; child < end; child = nodes[child].end) {
    if (nodes[child].path != *step) continue;
    if (is_found) buffer_append_text(out, ",");
    write_below(out, row, child, step + 1, last);
    is_found = true;
  }
  if (repeats) buffer_append_text(out, "]");
  else if (!is_found) write_below(out, row, NO_NODE, step + 1, last);
}

void xml_write_array(buffer *out, const xml_row *row, int path) {
  uint16_t steps[XML_MAX_DEPTH + 2];
  int depth = xml_path_at(&row->paths, path)->depth;
  for (int i = depth - 1; i >= 0; i--) {
    steps[i] = (uint16_t)path;
    path = xml_path_at(&row->paths, path)->parent;
  }
  write_below(out, row, 0, steps, steps + depth - 1);
}
