#include "json_stream.h"

#include "../../base/scan.h"

void json_stream_commit(json_cursor *c) {
  source *s = c->source;
  // A CR at the window's end stays, since it may be half of a CRLF.
  bool keeps_cr = c->p == s->end && c->p > s->next && c->p[-1] == '\r';
  const char *to = keeps_cr ? c->p - 1 : c->p;
  s->line = source_line_at(s, to);
  s->next = to;
}

bool json_stream_more(json_cursor *c) {
  source *s = c->source;
  if (s->is_last || s->failure.code) return false;
  json_stream_commit(c);
  ptrdiff_t kept = c->p - s->next;
  bool has_more = source_more(s);
  c->p = has_more ? s->next + kept : s->end;
  return has_more;
}

// Brings a whole token into the window, unless the input ends first.
ALWAYS_INLINE void look_ahead(json_cursor *c) {
  while (c->source->end - c->p < JSON_LONGEST_TOKEN)
    if (!json_stream_more(c)) return;
}

void json_stream_skip_line(json_cursor *c) {
  do {
    while (c->p < c->source->end && *c->p != '\n' && *c->p != '\r') c->p++;
  } while (c->p == c->source->end && json_stream_more(c));
}

static void skip_block_comment(json_cursor *c) {
  for (c->p += strlen("/*");; c->p++) {
    look_ahead(c);
    if (c->p == c->source->end) {
      json_expected(c, "the end of a comment");
      return;
    }
    if (c->p[0] == '*' && c->p[1] == '/') break;
  }
  c->p += strlen("*/");
}

char json_stream_peek(json_cursor *c) {
  for (;;) {
    while (is_space(*c->p)) c->p++;
    look_ahead(c);
    if (c->p[0] == '/' && c->p[1] == '/') json_stream_skip_line(c);
    else if (c->p[0] == '/' && c->p[1] == '*') skip_block_comment(c);
    else if (!is_space(*c->p)) return *c->p;
  }
}

bool json_stream_has_ended(json_cursor *c) {
  json_stream_peek(c);
  return c->p == c->source->end;
}

json_next json_stream_next_item(json_cursor *c, char closing, bool needs_comma) {
  if (json_stream_peek(c) == ',' && needs_comma) {
    c->p++;
    json_stream_peek(c);
    needs_comma = false;
  }
  return c->source->failure.code ? JSON_STUCK : json_next_item(c, closing, needs_comma);
}

bool json_stream_name(json_cursor *c, value *name) {
  for (;;) {
    const char *start = c->p;
    batch_clear(c->into);
    if (json_read_name(c, name)) return true;
    if (batch_failed(c->into)) return fail_memory(&c->source->failure);
    if (c->source->failure.code) return false;
    c->p = start;
    if (!json_stream_more(c)) return false;
  }
}

ALWAYS_INLINE lanes ends_run(lanes v) {
  return lanes_or(lanes_either(v, '"', '\\'), lanes_either(v, '\n', 0));
}

static bool skip_string(json_cursor *c) {
  c->p++;
  for (;;) {
    c->p = scan_find(c->p, c->source->end, ends_run);
    if (c->p == c->source->end && json_stream_more(c)) continue;
    look_ahead(c);
    if (*c->p == '"') break;
    if (*c->p != '\\') return json_expected(c, "the string's closing quote");
    if (!json_skip_escape(c)) return false;
  }
  c->p++;
  return true;
}

static bool skip_scalar(json_cursor *c) {
  const source *s = c->source;
  for (;;) {
    const char *start = c->p;
    bool is_valid = json_skip_scalar(c);
    // A number may go on past the window.
    if (s->failure.code || s->is_last || (is_valid && c->p < s->end)) return is_valid;
    c->p = start;
    if (!json_stream_more(c)) return false;
  }
}

static bool skip_name(json_cursor *c) {
  if (*c->p != '"') return json_expected(c, "a name in double quotes");
  if (!skip_string(c)) return false;
  if (json_stream_peek(c) != ':') return json_expected(c, "':'");
  c->p++;
  return true;
}

bool json_stream_skip(json_cursor *c, int depth) {
  char opening = json_stream_peek(c);
  if (opening == '"') return skip_string(c);
  if (opening != '{' && opening != '[') return skip_scalar(c);
  if (!json_check_depth(c, depth)) return false;
  c->p++;
  for (bool is_first = true;; is_first = false) {
    json_next next = json_stream_next_item(c, json_closing_of(opening), !is_first);
    if (next != JSON_ITEM) return next == JSON_CLOSED;
    if (opening == '{' && !skip_name(c)) return false;
    if (!json_stream_skip(c, depth + 1)) return false;
  }
}
