#include "literal.h"

#include "../../base/codec.h"
#include "../../base/number.h"
#include "../../base/scan.h"
#include "../../base/utf8.h"

#define MAX_REPLACE_DEPTH 3

// For string literals, whose length the compiler knows.
#define LENGTH(word) (sizeof(word) - 1)
#define STARTS_WITH(p, word) (strncmp(p, word, LENGTH(word)) == 0)

ALWAYS_INLINE lanes ends_text(lanes v) { return lanes_either(v, '\'', 0); }

// The quote that closes the text starting at `p`, or NULL. Counts the doubled quotes before it.
ALWAYS_INLINE const char *find_quote(const char *p, const char *end, size_t *doubled) {
  for (;;) {
    p = scan_find(p, end, ends_text);
    if (!*p) return NULL;
    if (p[1] != '\'') return p;
    p += 2;
    ++*doubled;
  }
}

ALWAYS_INLINE const char *read_text(const char *p, const char *end, batch *into) {
  if (*p != '\'') return NULL;
  p++;
  size_t doubled = 0;
  const char *quote = find_quote(p, end, &doubled);
  if (!quote) return NULL;
  char *out = batch_reserve(into, (size_t)(quote - p));
  if (!out) return NULL;
  if (doubled) {
    while (scan_copy(&out, &p, quote, ends_text)) {
      *out++ = '\'';
      p += 2;
    }
  } else {
    out = put_bytes(out, p, (size_t)(quote - p));
  }
  return batch_add_written(into, (value){.type = VALUE_TEXT}, out) ? quote + 1 : NULL;
}

// X'digits', after its first quote.
static const char *read_blob(const char *p, const char *end, batch *into) {
  const char *quote = memchr(p, '\'', (size_t)(end - p));
  if (!quote) return NULL;
  size_t digits = (size_t)(quote - p);
  char *out = batch_reserve(into, digits / 2);
  if (!out) return NULL;
  out = hex_decode(out, p, digits);
  if (!out) return NULL;
  return batch_add_written(into, (value){.type = VALUE_BLOB}, out) ? quote + 1 : NULL;
}

static const char *read_number(const char *p, const char *end, batch *into) {
  decimal d;
  value v = {.type = VALUE_INTEGER};
  const char *after = decimal_scan(&d, p, end, '.');
  if (!after) return NULL;
  if (!decimal_to_integer(&d, &v.integer))
    v.type = decimal_to_sql_real(&d, &v.real) ? VALUE_REAL : VALUE_DECIMAL;
  bool is_added = v.type == VALUE_DECIMAL ? batch_add_copy(into, v, p, (size_t)(after - p))
                                          : batch_add(into, v);
  return is_added ? after : NULL;
}

// The text just read is the last in the batch, and unistr() and replace() only shorten it, so they
// work in place.
static value *last_text(batch *into) { return batch_values(into) + batch_count(into) - 1; }

static const char *read_unistr(const char *p, const char *end, batch *into) {
  p = read_text(p, end, into);
  if (!p || *p != ')') return NULL;
  value *v = last_text(into);
  const char *shortened = unistr_decode((char *)v->bytes, v->bytes, v->size);
  if (shortened) v->size = (uint32_t)(shortened - v->bytes);
  return shortened ? p + 1 : NULL;
}

static void replace_in_place(value *v, const char *marker, size_t size, int character) {
  char *out = (char *)v->bytes;
  const char *stop = v->bytes + v->size;
  for (const char *q = v->bytes; q < stop;) {
    bool is_marker = *q == '\\' && (size_t)(stop - q) >= size && !memcmp(q, marker, size);
    *out++ = is_marker ? (char)character : *q;
    q += is_marker ? size : 1;
  }
  v->size = (uint32_t)(out - v->bytes);
}

// replace(text,'\marker',char(n)), after its parenthesis. The text may be another such call.
static const char *read_replace(const char *p, const char *end, batch *into, int depth) {
  bool is_nested = depth < MAX_REPLACE_DEPTH && STARTS_WITH(p, "replace(");
  if (is_nested) p = read_replace(p + LENGTH("replace("), end, into, depth + 1);
  else p = read_text(p, end, into);
  if (!p || !STARTS_WITH(p, ",'\\")) return NULL;

  const char *marker = p + LENGTH(",'");
  size_t marker_size = strcspn(marker, "'");
  p = marker + marker_size;
  if (!STARTS_WITH(p, "',char(")) return NULL;
  p += LENGTH("',char(");

  // Two digits at most, so that the character is one byte.
  if (!is_digit(*p)) return NULL;
  int character = *p++ - '0';
  if (is_digit(*p)) character = character * 10 + *p++ - '0';
  if (!STARTS_WITH(p, "))")) return NULL;

  replace_in_place(last_text(into), marker, marker_size, character);
  return p + LENGTH("))");
}

const char *literal_read(const char *p, const char *end, batch *into) {
  if (*p == '\'') return read_text(p, end, into);
  if (!is_letter(*p)) return read_number(p, end, into);
  if ((*p == 'x' || *p == 'X') && p[1] == '\'') return read_blob(p + LENGTH("X'"), end, into);
  if (STARTS_WITH(p, "NULL") || STARTS_WITH(p, "null"))
    return batch_add(into, (value){.type = VALUE_NULL}) ? p + LENGTH("NULL") : NULL;
  if (STARTS_WITH(p, "replace(")) return read_replace(p + LENGTH("replace("), end, into, 1);
  if (STARTS_WITH(p, "unistr(")) return read_unistr(p + LENGTH("unistr("), end, into);
  return NULL;
}
