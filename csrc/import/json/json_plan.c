#include "json_plan.h"

#include "../../sql/column_names.h"
#include "json_outline.h"
#include "json_results.h"

// The option item's name for the top of the input.
#define TOP "."

static bool check_is_not_markup(json_cursor *c) {
  static const struct {
    const char *start, *what;
  } kinds[] = {{"<!doctype h", "a web page"},
               {"<html", "a web page"},
               {"<head", "a web page"},
               {"<body", "a web page"},
               {"<?xml", "XML"}};
  for (size_t i = 0; i < COUNT_OF(kinds); i++) {
    size_t size = strlen(kinds[i].start);
    if ((size_t)(c->source->end - c->p) >= size && names_resemble(kinds[i].start, c->p, size))
      return fail(&c->source->failure, FAIL_WRONG_FORMAT, "the input is %s, not JSON",
                  kinds[i].what);
  }
  return true;
}

static bool table_has_column(const reader *r, const char *name) {
  for (const char *const *column = r->expected_names; column && *column; column++)
    if (names_resemble(*column, name, strlen(name))) return true;
  return false;
}

static bool starts_with_results(json_cursor *c) {
  for (;;) {
    json_cursor ahead = *c;
    json_place next = IN_LINES;
    if (json_enter_results(&ahead, &next)) return next == IN_RESULTS;
    if (batch_failed(c->into)) return fail_memory(&c->source->failure);
    if (!json_stream_more(c)) return false;
  }
}

// Tells a wrapper from a row, by the object at the cursor.
static void judge_object(json_reader *j, json_cursor *c) {
  const reader *r = &j->text.base;
  json_plan *plan = &j->plan;
  failure *f = &c->source->failure;
  if (starts_with_results(c) || f->code) return;
  json_outline found = {0};
  if (!json_outline_read(&found, c, r->skips)) return;
  bool is_single = json_stream_has_ended(c);
  bool looks_wrapped = found.usual_key && !table_has_column(r, found.usual_key);
  if (is_single && looks_wrapped && found.object_arrays == 1 && (r->skips || !found.is_mixed)) {
    plan->path = found.usual_key;
    plan->is_path_guessed = true;
  } else if (is_single && (found.paths || found.has_keyed)) {
    plan->doubt = DOUBT_SINGLE_OBJECT;
  } else if (looks_wrapped) {
    plan->doubt = DOUBT_PAGES;
  }
  if (plan->doubt) json_outline_advise(&found, plan->advice, sizeof plan->advice);
}

// Whether the array at the cursor is a row and not a page: it starts with a plain value, and
// another array follows it. Where a bad row may be skipped, it must hold no object either.
static bool starts_with_array_row(json_cursor *c, bool skips) {
  c->p++;
  for (bool is_first = true;; is_first = false) {
    json_next next = json_stream_next_item(c, ']', !is_first);
    if (next != JSON_ITEM) return next == JSON_CLOSED && !is_first && json_stream_peek(c) == '[';
    if (is_first && *c->p == '[') return false;
    if (*c->p == '{' && (is_first || skips)) return false;
    if (!json_stream_skip(c, 1)) return false;
  }
}

bool json_plan_make(json_reader *j) {
  const json_options *o = &j->options;
  source *s = &j->text.source;
  json_cursor c = json_scratch_cursor(j);
  j->plan.is_made = true;
  char first = json_stream_peek(&c);
  if (!check_is_not_markup(&c)) return false;
  if (o->item && strcmp(o->item, TOP)) j->plan.path = o->item;
  else if (o->key_column) j->plan.path = "";
  else if (first == '[') j->plan.has_array_lines = starts_with_array_row(&c, j->text.base.skips);
  else if (first == '{' && !o->item) judge_object(j, &c);

  // The reader meets bad text again, and knows better what to say or skip. But it would take a
  // long document for a long row, and blame its size.
  bool fits_a_record = s->bytes.position <= (int64_t)s->limit;
  if (json_is_bad_text(&s->failure) && (fits_a_record || j->text.base.skips))
    failure_clear(&s->failure);
  return !s->failure.code && source_rewind(s);
}

void json_plan_refuse_path(json_reader *j) {
  source *s = &j->text.source;
  if (!source_rewind(s)) return;
  json_cursor c = json_scratch_cursor(j);
  json_outline found = {0};
  if (json_stream_peek(&c) == '[') c.p++;
  if (json_stream_peek(&c) == '{') json_outline_read(&found, &c, j->text.base.skips);
  if (json_is_bad_text(&s->failure)) failure_clear(&s->failure);
  char advice[JSON_ADVICE_BYTES];
  json_outline_advise(&found, advice, sizeof advice);
  fail(&s->failure, FAIL_MALFORMED, "the input has nothing under \"%.100s\"; %s", j->plan.path,
       *advice ? advice : "leave out the option item to read it from the top");
}

void json_plan_report(const json_reader *j) {
  const json_plan *plan = &j->plan;
  task *t = j->text.base.task;
  if (plan->is_path_guessed)
    task_warn(t, "ITEM_GUESSED", 0,
              "the rows were taken from \"%s\", and the rest was left out; the option item "
              "overrides this, and \"" TOP "\" makes one row of the whole",
              plan->path);
  if (!plan->doubt) return;
  if (plan->doubt == DOUBT_SINGLE_OBJECT)
    task_warn(t, "SINGLE_OBJECT", 0, "the input is one object, so it became one row; %s",
              plan->advice);
  else
    task_warn(t, "NESTED_ROWS", 0, "each object became one row, with its arrays as JSON text; %s",
              plan->advice);
  if (t->failure.code == FAIL_NO_SUCH_COLUMN) failure_append(&t->failure, "; %s", plan->advice);
}
