// Rows from JSON. The plan says where they lie, and this goes from one to the next.
#include "json_reader.h"

#include "json_arrays.h"
#include "json_plan.h"
#include "json_results.h"
#include "json_resume.h"
#include "json_rows.h"

static const option_field option_fields[] = {
    OPTION(json_options, item, "item"),
    OPTION(json_options, key_column, "keyColumn"),
    OPTION(json_options, flattens, "flatten"),
    OPTION(json_options, header, "header"),
    OPTIONS_END,
};

// Tells the layout from the start of the input, and moves up to its first item.
static bool read_start(json_cursor *c, json_place *next) {
  if (!json_peek(c)) return json_expected(c, "an array or an object");
  *next = json_accept(c, '[') ? IN_ARRAY : IN_LINES;
  return *next == IN_ARRAY || json_enter_results(c, next);
}

// The same where rows may be skipped: what starts no layout is the first of the lines.
static bool read_doubtful_start(json_cursor *c, json_place *next) {
  failure *f = &c->source->failure;
  const char *start = c->p;
  if (!json_starts_with_stray_array(c->source, start)) {
    if (read_start(c, next)) return true;
    if (!json_is_bad_text(f)) return false;
    failure_clear(f);
  }
  c->p = start;
  *next = IN_LINES;
  return true;
}

// Reads an object or an array, whichever the first row was.
static bool read_row(json_reader *j, json_cursor *c, value *header) {
  const json_pass *p = &j->pass;
  int64_t line = json_begin_row(j, c);
  bool may_be_array =
      p->shape != SHAPE_OBJECTS && (p->place == IN_ARRAY || j->plan.has_array_lines);
  if (*c->p == '[' && may_be_array) return json_read_array_row(j, c, header, line);
  if (p->shape == SHAPE_ARRAYS) return json_expected(c, "an array for each row");
  return json_read_object_row(j, c, header, line);
}

// Moves past the end of the array or object that the reader is in, or reads its next item.
static bool read_item(json_reader *j, json_cursor *c, value *header, json_place *next) {
  json_place place = j->pass.place;
  char closing = place == IN_RESULT || place == IN_KEYED ? '}' : ']';
  json_next found = json_next_item(c, closing, j->pass.needs_comma);
  if (found == JSON_STUCK) return false;
  if (found == JSON_CLOSED) {
    static const json_place outer[] = {[IN_ARRAY] = AMONG_PAGES,
                                       [IN_RESULTS] = AT_END,
                                       [IN_RESULT] = IN_RESULTS,
                                       [IN_ROWS] = IN_RESULT};
    *next = j->plan.path ? ON_PATH : outer[place];
    return place != IN_RESULTS || json_accept(c, '}') || json_expected(c, "'}'");
  }
  if (place == IN_ARRAY) return read_row(j, c, header);
  if (place == IN_KEYED) return json_read_keyed_row(j, c, header);
  if (place == IN_ROWS) return json_read_result_row(j, c, header);
  if (place == IN_RESULT) return json_read_result_member(j, c, next);
  *next = IN_RESULT;
  return json_accept(c, '{') || json_expected(c, "a result");
}

// Reads one row, or one step of what surrounds the rows. The reader's place changes only
// afterwards, because an incomplete step is read again.
static bool read_step(json_reader *j, json_cursor *c, value *header, json_place *next) {
  switch (j->pass.place) {
  case AT_START: return j->text.base.skips ? read_doubtful_start(c, next) : read_start(c, next);
  case IN_LINES: return read_row(j, c, header);
  case AT_ROW: *next = ON_PATH; return read_row(j, c, header);
  case AMONG_PAGES:
    *next = IN_ARRAY;
    return json_accept(c, '[') || json_expected(c, "another array or the end of the input");
  case AT_END: return json_expected(c, "the end of the input");
  default: return read_item(j, c, header, next);
  }
}

// Turns the source's failure into a rejected record, if it lies in a row whose end can be told.
static parse_result skip_row(json_reader *j, batch *into, size_t first, value *header) {
  source *s = &j->text.source;
  json_pass *p = &j->pass;
  if (!j->text.base.skips || !p->row_start || !json_is_bad_text(&s->failure)) return PARSE_END;
  bool in_lines = p->place == IN_LINES;
  const char *resume =
      in_lines ? json_resume_in_lines(s, p->row_start) : json_resume_in_array(s, p->row_start);
  if (resume == s->end && !s->is_last) {
    failure_clear(&s->failure);
    return PARSE_INCOMPLETE;
  }
  if (!resume || (resume == s->end && !in_lines)) return PARSE_END;
  header->integer = source_line_at(s, p->row_start);
  reader_reject(into, first, header, FAIL_MALFORMED, "%s", s->failure.message);
  failure_clear(&s->failure);
  p->needs_comma = *resume != '{' && *resume != '[';
  if (p->place == AT_ROW) p->place = ON_PATH;
  return source_advance(s, resume) ? PARSE_DONE : PARSE_END;
}

// Moves into the value that the path has led to.
static bool enter_rows(json_reader *j, json_cursor *c) {
  json_pass *p = &j->pass;
  bool is_keyed = j->options.key_column;
  // An empty page may have null in place of its rows, and PHP writes an empty map as [].
  if (*c->p == 'n') return json_stream_skip(c, p->walk.depth);
  if (is_keyed && *c->p == '[') {
    c->p++;
    if (json_stream_peek(c) != ']')
      return fail_at(&c->source->failure, FAIL_MALFORMED, source_line_at(c->source, c->p),
                     "the option keyColumn needs an object, but the rows are in an array");
    c->p++;
  } else if (*c->p == '[' || (is_keyed && *c->p == '{')) {
    p->place = is_keyed ? IN_KEYED : IN_ARRAY;
    p->needs_comma = false;
    p->starts_page = true;
    c->p++;
  } else if (*c->p == '{') {
    p->place = AT_ROW;
  } else {
    return json_expected(c, "an array or an object where the option item points");
  }
  return true;
}

// Passes over what lies before the next rows.
static parse_result follow_path(json_reader *j, batch *into, value *header) {
  source *s = &j->text.source;
  json_walk *walk = &j->pass.walk;
  json_cursor c = json_scratch_cursor(j);
  if (!json_walk_next(walk, &c) || !enter_rows(j, &c)) {
    if (!s->failure.code && walk->documents && !walk->has_found && *walk->path)
      json_plan_refuse_path(j);
    failure cause = s->failure;
    if (!j->text.base.skips || !cause.line || !json_walk_abandon_line(walk, &c)) return PARSE_END;
    header->integer = walk->document_line;
    reader_reject(into, batch_count(into), header, FAIL_MALFORMED, "%s", cause.message);
  }
  json_stream_commit(&c);
  return PARSE_DONE;
}

static parse_result parse(void *context, batch *into, value *header) {
  json_reader *j = context;
  json_pass *p = &j->pass;
  source *s = &j->text.source;
  if (p->place == ON_PATH) return follow_path(j, into, header);
  json_cursor c = {.source = s, .p = s->next, .into = into};
  // Space and comments count towards no record.
  if (*c.p != ',' && *c.p != '{') {
    bool may_end = p->place <= AMONG_PAGES || p->place == AT_END;
    while (is_space(*c.p)) c.p++;
    if (*c.p == '/' || c.p == s->end) json_stream_peek(&c);
    if (s->failure.code || (c.p == s->end && may_end)) return PARSE_END;
    json_stream_commit(&c);
  }
  json_place next = p->place;
  size_t first = batch_count(into);
  int columns = j->text.base.columns;
  p->row_start = NULL;
  if (!read_step(j, &c, header, &next)) {
    if (p->row_start) j->text.base.columns = columns; // Only a whole row adds columns.
    if (s->failure.code) return skip_row(j, into, first, header);
    return s->is_last ? PARSE_END : PARSE_INCOMPLETE;
  }
  // The places are listed from the outside in, and the first item of each has no comma.
  p->needs_comma = next <= p->place;
  p->starts_page = !p->needs_comma;
  p->place = next;
  if (c.has_lone_surrogate) tally_add(&p->surrogates, header->integer);
  if (c.has_nan && header->integer) tally_add(&p->nans, header->integer);
  return source_advance(s, c.p) ? PARSE_DONE : PARSE_END;
}

static bool read_record(void *context, batch *into) {
  json_reader *j = context;
  failure *f = &j->text.source.failure;
  if (text_read_record(&j->text.source, parse, j, into)) return true;
  // A wrapper that is read as one row is soon too long or too wide.
  if (f->code == FAIL_LIMIT && j->plan.doubt) failure_append(f, "; %s", j->plan.advice);
  return false;
}

static bool open_json(reader *r, const options *given) {
  json_reader *j = (json_reader *)r;
  return options_read(r->task, given, option_fields, &j->options) && text_reader_open(r, given);
}

static bool begin(reader *r) {
  json_reader *j = (json_reader *)r;
  r->blobs = BLOBS_IN_BASE64;
  if (!j->plan.is_made && !json_plan_make(j)) return false;
  memset(&j->pass, 0, sizeof j->pass);
  j->pass.walk.path = j->plan.path;
  if (j->plan.path) j->pass.place = ON_PATH;
  if (j->plan.has_array_lines) j->pass.place = IN_LINES;
  return true;
}

static void report(reader *r) {
  const json_reader *j = (json_reader *)r;
  source_warn(&j->text.source, r->task);
  json_plan_report(j);
  json_arrays_report(j);
  tally_warn(&j->pass.walk.documents_without, r->task, "ITEM_MISSING",
             "documents had nothing where the option item points (%lld)");
  tally_warn(&j->pass.surrogates, r->task, "INVALID_TEXT",
             "half a surrogate pair was stored as U+FFFD (%lld)");
  tally_warn(&j->pass.nans, r->task, "NAN_AS_NULL",
             "rows had NaN, which was stored as NULL (%lld)");
}

static void close_json(reader *r) {
  json_reader *j = (json_reader *)r;
  batch_free(&j->scratch);
  buffer_free(&j->prefix);
  text_reader_close(r);
}

const reader_format json_format = {
    .size = sizeof(json_reader),
    .open = open_json,
    .begin = begin,
    .read = read_record,
    .rewind = text_reader_rewind,
    .report = report,
    .close = close_json,
};
