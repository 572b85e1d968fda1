#include "json_outline.h"

#include <stdio.h>

#include "../../base/utf8.h"
#include "json_resume.h"

static const char *const usual_keys[] = {"data", "items", "results", "records",
                                         "rows", "value", "features"};

typedef struct outliner {
  json_outline *found;
  json_cursor *cursor;
  bool skips;
  buffer path;
} outliner;

// What an array holds.
typedef struct census {
  int64_t items, objects, arrays;
} census;

static const char *usual_key_of(const value *name) {
  for (size_t i = 0; i < COUNT_OF(usual_keys); i++)
    if (json_equals(name, usual_keys[i])) return usual_keys[i];
  return NULL;
}

static int shown_size(outliner *o) {
  const char *path = buffer_text(&o->path);
  return (int)utf8_truncate(path, strlen(path), OUTLINE_PATH_BYTES);
}

static void list_path(outliner *o) {
  json_outline *found = o->found;
  size_t used = strlen(found->path_list), room = sizeof found->path_list - used;
  if (found->paths < OUTLINE_PATHS_SHOWN)
    snprintf(found->path_list + used, room, "%s\"%.*s\"", used ? ", " : "", shown_size(o),
             buffer_text(&o->path));
  if (found->paths == OUTLINE_PATHS_SHOWN) snprintf(found->path_list + used, room, ", ...");
  found->paths++;
}

// Moves past an item as the reader will, be it JSON or not.
static bool skip_doubtful_item(json_cursor *c) {
  source *s = c->source;
  for (;;) {
    const char *start = c->p;
    batch_clear(c->into);
    if (json_read_value(c) && (json_peek(c) == ',' || *c->p == ']')) return true;
    if (batch_failed(c->into)) return fail_memory(&s->failure);
    if (s->failure.code && !json_is_bad_text(&s->failure)) return false;
    bool is_judged = s->failure.code || s->is_last || s->end - c->p >= JSON_LONGEST_TOKEN;
    failure_clear(&s->failure);
    const char *resume = is_judged ? json_resume_in_array(s, start) : s->end;
    if (resume && resume < s->end) {
      c->p = resume;
      return true;
    }
    c->p = start;
    if (!resume || !json_stream_more(c))
      return fail_at(&s->failure, FAIL_MALFORMED, source_line_at(s, c->p), "an item has no end");
  }
}

static bool count_items(outliner *o, int depth, census *n) {
  json_cursor *c = o->cursor;
  c->p++;
  for (;; n->items++) {
    // Only what may be a row can be skipped, and then it may have swallowed its comma.
    char first = json_stream_peek(c);
    bool lacks_comma = o->skips && n->objects && (first == '{' || first == '[');
    json_next next = json_stream_next_item(c, ']', n->items && !lacks_comma);
    if (next != JSON_ITEM) return next == JSON_CLOSED;
    n->objects += *c->p == '{';
    n->arrays += *c->p == '[';
    bool is_passed =
        o->skips && n->objects ? skip_doubtful_item(c) : json_stream_skip(c, depth + 1);
    if (!is_passed) return false;
  }
}

static bool outline_array(outliner *o, int depth, const char *usual_key) {
  census n = {0};
  bool is_whole = count_items(o, depth, &n);
  bool may_be_page = usual_key && (n.arrays || !n.items);
  if (n.objects || may_be_page) list_path(o);
  if (n.objects) o->found->object_arrays++;
  if (n.objects && usual_key) {
    o->found->usual_key = usual_key;
    o->found->is_mixed = n.objects < n.items;
  }
  return is_whole;
}

static void note_keyed(outliner *o) {
  // An object ends after those inside it, so the outermost has the last word.
  o->found->has_keyed = true;
  snprintf(o->found->keyed_path, sizeof o->found->keyed_path, "%.*s", shown_size(o),
           buffer_text(&o->path));
}

static bool outline_object(outliner *o, int depth) {
  json_cursor *c = o->cursor;
  if (!json_check_depth(c, depth)) return false;
  c->p++;
  size_t own_size = o->path.size;
  census n = {0};
  for (json_next next; (next = json_stream_next_item(c, '}', n.items)) != JSON_CLOSED; n.items++) {
    value name;
    if (next == JSON_STUCK || !json_stream_name(c, &name)) return false;
    const char *usual_key = depth == 0 ? usual_key_of(&name) : NULL;
    if (depth) buffer_append_text(&o->path, ".");
    buffer_append(&o->path, name.bytes, utf8_truncate(name.bytes, name.size, OUTLINE_PATH_BYTES));
    char first = json_stream_peek(c);
    n.objects += first == '{';
    bool is_passed;
    if (first == '{') is_passed = outline_object(o, depth + 1);
    else if (first == '[') is_passed = outline_array(o, depth + 1, usual_key);
    else is_passed = json_stream_skip(c, depth + 1);
    if (!is_passed) return false;
    o->path.size = own_size;
  }
  if (n.objects > 1 && n.objects == n.items) note_keyed(o);
  return true;
}

bool json_outline_read(json_outline *found, json_cursor *c, bool skips) {
  outliner o = {.found = found, .cursor = c, .skips = skips};
  outline_object(&o, 0);
  if (o.path.failed) {
    failure_clear(&c->source->failure);
    fail_memory(&c->source->failure);
  }
  buffer_free(&o.path);
  return !c->source->failure.code;
}

void json_outline_advise(const json_outline *found, char *advice, size_t size) {
  char arrays[sizeof found->path_list + OUTLINE_PATH_BYTES] = "";
  if (found->paths)
    snprintf(arrays, sizeof arrays, "the option item reads the rows under %s%s",
             found->paths > 1 ? "one of " : "", found->path_list);
  const char *joint = found->paths ? ", and " : "";
  if (!found->has_keyed) snprintf(advice, size, "%s", arrays);
  else if (!*found->keyed_path)
    snprintf(advice, size, "%s%sthe option keyColumn makes a row of each member", arrays, joint);
  else
    snprintf(advice, size, "%s%sthe options keyColumn and item make a row of each member of \"%s\"",
             arrays, joint, found->keyed_path);
}
