#include "literal.h"

#include "../../base/codec.h"
#include "../../base/number.h"
#include "../../base/scan.h"
#include "../../base/utf8.h"

#define MAX_REPLACE_DEPTH 3

ALWAYS_INLINE lanes ends_text(lanes v) { return lanes_either(v, '\'', 0); }

// The quote that closes the text starting at `p`, or NULL. Counts the doubled quotes before it.
ALWAYS_INLINE const char *find_quote(const char *p, const char *end, size_t *doubled) {
  for (; *(p = scan_find(p, end, ends_text)); p += 2, ++*doubled)
    if (p[1] != '\'') return p;
  return NULL;
}

ALWAYS_INLINE const char *read_text(const char *p, const char *end, batch *into) {
  size_t doubled = 0;
  const char *quote = *p == '\'' ? find_quote(++p, end, &doubled) : NULL;
  char *out = quote ? batch_reserve(into, (size_t)(quote - p)) : NULL;
  if (!out) return NULL;
  if (!doubled) out = put_bytes(out, p, (size_t)(quote - p));
  else
    for (; scan_copy(&out, &p, quote, ends_text); p += 2) *out++ = '\'';
  return batch_add_written(into, (value){.type = VALUE_TEXT}, out) ? quote + 1 : NULL;
}

static const char *read_blob(const char *p, const char *end, batch *into) {
  const char *quote = memchr(p, '\'', (size_t)(end - p));
  char *out = quote ? batch_reserve(into, (size_t)(quote - p) / 2) : NULL;
  if (out) out = hex_decode(out, p, (size_t)(quote - p));
  return out && batch_add_written(into, (value){.type = VALUE_BLOB}, out) ? quote + 1 : NULL;
}

static const char *read_number(const char *p, const char *end, batch *into) {
  decimal d;
  value v = {.type = VALUE_INTEGER};
  const char *after = decimal_scan(&d, p, end, '.');
  if (!after) return NULL;
  if (!decimal_to_integer(&d, &v.integer))
    v.type = decimal_to_sql_real(&d, &v.real) ? VALUE_REAL : VALUE_DECIMAL;
  return (v.type == VALUE_DECIMAL ? batch_add_copy(into, v, p, (size_t)(after - p))
                                  : batch_add(into, v))
             ? after
             : NULL;
}

// The text just read is the last in the batch, and both calls only shorten it, so they work in
// place.
static value *last_text(batch *into) { return batch_values(into) + batch_count(into) - 1; }

static const char *read_unistr(const char *p, const char *end, batch *into) {
  if (!(p = read_text(p, end, into)) || *p != ')') return NULL;
  value *v = last_text(into);
  const char *shortened = unistr_decode((char *)v->bytes, v->bytes, v->size);
  if (shortened) v->size = (uint32_t)(shortened - v->bytes);
  return shortened ? p + 1 : NULL;
}

// replace(text,'marker',char(n)), after its parenthesis.
static const char *read_replace(const char *p, const char *end, batch *into, int depth) {
  bool is_nested = depth < MAX_REPLACE_DEPTH && !strncmp(p, "replace(", 8);
  p = is_nested ? read_replace(p + 8, end, into, depth + 1) : read_text(p, end, into);
  if (!p || strncmp(p, ",'\\", 3)) return NULL;
  const char *marker = p + 2;
  size_t size = strcspn(marker, "'");
  if (strncmp(marker + size, "',char(", 7) || !is_digit(*(p = marker + size + 7))) return NULL;
  int character = *p++ - '0';
  if (is_digit(*p)) character = character * 10 + *p++ - '0';
  if (strncmp(p, "))", 2)) return NULL;

  value *v = last_text(into);
  char *out = (char *)v->bytes;
  for (const char *q = v->bytes, *stop = q + v->size; q < stop;) {
    bool is_marker = *q == '\\' && (size_t)(stop - q) >= size && !memcmp(q, marker, size);
    *out++ = is_marker ? (char)character : *q;
    q += is_marker ? size : 1;
  }
  v->size = (uint32_t)(out - v->bytes);
  return p + 2;
}

const char *literal_read(const char *p, const char *end, batch *into) {
  if (*p == '\'') return read_text(p, end, into);
  if (!is_letter(*p)) return read_number(p, end, into);
  if ((*p | 32) == 'x' && p[1] == '\'') return read_blob(p + 2, end, into);
  if (!strncmp(p, "NULL", 4) || !strncmp(p, "null", 4))
    return batch_add(into, (value){.type = VALUE_NULL}) ? p + 4 : NULL;
  if (!strncmp(p, "replace(", 8)) return read_replace(p + 8, end, into, 1);
  return strncmp(p, "unistr(", 7) ? NULL : read_unistr(p + 7, end, into);
}
