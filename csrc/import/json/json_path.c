#include "json_path.h"

#include <stdio.h>

// What is left of the path after this step, or NULL if it does not start with it.
static const char *after_step(const char *path, const char *step, size_t size) {
  if (size > strlen(path) || memcmp(path, step, size)) return NULL;
  if (path[size] == '.') return path + size + 1;
  return path[size] ? NULL : path + size;
}

static const char *after_index(const char *path, int64_t index) {
  size_t digits = strspn(path, "0123456789");
  bool is_number = digits && digits == strcspn(path, ".");
  if (!is_number) return path;
  char step[sizeof "9223372036854775807"];
  snprintf(step, sizeof step, "%lld", (long long)index);
  return after_step(path, step, strlen(step));
}

static bool begin_document(json_walk *w, json_cursor *c) {
  if (w->awaits_find) tally_add(&w->documents_without, w->document_line);
  w->awaits_find = !json_stream_has_ended(c);
  if (!w->awaits_find) return false;
  json_stream_commit(c);
  w->documents++;
  w->document_line = c->source->line;
  return *c->p == '{' || *c->p == '[' || json_expected(c, "an array or an object");
}

// Moves to the next value of the innermost level, and sets what is left of the path there.
static json_next next_value(json_walk *w, json_cursor *c, const char **rest) {
  json_level *level = &w->levels[w->depth - 1];
  json_next next = json_stream_next_item(c, level->closing, level->items > 0);
  if (next != JSON_ITEM) return next;
  value name;
  if (level->closing == ']') *rest = after_index(level->rest, level->items);
  else if (json_stream_name(c, &name)) *rest = after_step(level->rest, name.bytes, name.size);
  else return JSON_STUCK;
  level->items++;
  return JSON_ITEM;
}

bool json_walk_next(json_walk *w, json_cursor *c) {
  for (;;) {
    const char *rest = w->path;
    if (!w->depth && !begin_document(w, c)) return false;
    json_next next = w->depth ? next_value(w, c, &rest) : JSON_ITEM;
    if (next == JSON_STUCK) return false;
    if (next == JSON_CLOSED) {
      w->depth--;
      continue;
    }
    char first = json_stream_peek(c);
    if (rest && !*rest) break;
    if (rest && (first == '{' || first == '[')) {
      if (!json_check_depth(c, w->depth + 1)) return false;
      w->levels[w->depth++] = (json_level){.closing = json_closing_of(first), .rest = rest};
      c->p++;
    } else if (!json_stream_skip(c, w->depth)) {
      return false;
    }
  }
  w->has_found = true;
  w->awaits_find = false;
  return !c->source->failure.code;
}

bool json_walk_abandon_line(json_walk *w, json_cursor *c) {
  failure *f = &c->source->failure;
  if (!json_is_bad_text(f)) return false;
  bool is_cut_short = f->line == w->document_line + 1 && (*c->p == '{' || c->p == c->source->end);
  if (f->line != w->document_line && !is_cut_short) return false;
  failure cause = *f;
  failure_clear(f);
  if (!is_cut_short) json_stream_skip_line(c);
  char following = json_stream_peek(c);
  bool is_among_others = following == '{' || w->documents > 1;
  if (f->code || !is_among_others) return fail_with(f, &cause);
  w->depth = 0;
  w->awaits_find = false;
  return true;
}
