// Rows from XML: the elements that the option item names, or those that the outline suggests.
//
// The original's export_xml may also write no root, several, or rows without an element of their
// own. Such a "loose" row is a run of typed values, which ends where a name comes again.
#include "xml_reader.h"

#include "../../xml/namespaces.h"
#include "../text_reader.h"
#include "xml_columns.h"
#include "xml_outline.h"

#define ROW_DEPTH 2
#define REHEARSED_ROWS 1000

// All that is zeroed for each pass.
typedef struct pass {
  bool has_tag; // The tokenizer's tag has not been dealt with.
  // The element that is open looks like a value of a loose row, unless a child follows.
  bool is_holding;
  xml_traits held;
  int64_t held_line;
  bool is_in_loose_row;
  int64_t row_start;            // The tokenizer's offset.
  bool follows_data_attributes; // The last tag had some, and is neither the root nor a row.
  int64_t rows, ignored;
  bool has_ignored_text;
  bool may_report_failure; // By a tag up to the first row.
} pass;

typedef struct xml_reader {
  text_reader text;
  const char *item;
  bool is_web_page, is_prepared;
  bool expects_no_repeats; // Rows are stored before all have been seen.
  xml_tokenizer tokenizer;
  xml_outline outline;
  xml_row row;
  xml_columns columns;
  buffer name;     // For comparing with `item`.
  buffer row_name; // Of the root's first child.
  struct pass pass;
} xml_reader;

// What dealing with one tag has led to. A failure ends the row too.
typedef enum step { GO_ON, ROW_ENDS } step;

static bool takes_root_children(const xml_reader *x) {
  return !x->item && x->outline.rows == XML_TOP_PATH;
}

static bool is_item(xml_reader *x, xml_string name) {
  xml_string item = {x->item, strlen(x->item)};
  if (xml_same(name, item)) return true;
  x->name.size = 0;
  xml_append_unescaped(&x->name, name);
  if (x->name.failed) return fail_memory(&x->text.source.failure);
  return xml_same((xml_string){x->name.data, x->name.size}, item);
}

// The children of the root are rows only if they all have one name.
static bool check_row_name(xml_reader *x, xml_string name, int64_t line) {
  failure *f = &x->text.source.failure;
  if (!x->row_name.size) buffer_append(&x->row_name, name.bytes, name.size);
  if (x->row_name.failed) return fail_memory(f);
  xml_string first = {x->row_name.data, x->row_name.size};
  return xml_same(first, name) ||
         fail_at(f, FAIL_AMBIGUOUS, line,
                 "both <%.*s> and <%.*s> might be rows; choose with the option item",
                 XML_SHOWN(first), XML_SHOWN(name));
}

// Leaves the tag for the next record.
static step end_loose_row(xml_reader *x) {
  x->pass.has_tag = true;
  return ROW_ENDS;
}

// From the row's start tag.
static step read_row(xml_reader *x, batch *into) {
  xml_tokenizer *t = &x->tokenizer;
  int64_t start = t->offset;
  t->text.size = 0;
  if (xml_row_begin(&x->row, into, t->tag.line) &&
      xml_row_add_attributes(&x->row, (xml_traits){0}) && xml_next(t))
    xml_row_read(&x->row, start, takes_root_children(x));
  return ROW_ENDS;
}

// From the first child of the element that was held, which is thus no value.
static step read_held_parent(xml_reader *x, batch *into) {
  pass *p = &x->pass;
  const xml_tokenizer *t = &x->tokenizer;
  bool is_root = t->tag.depth == ROW_DEPTH;
  if (p->is_in_loose_row && !is_root) return end_loose_row(x);
  p->is_holding = false;
  p->has_tag = is_root;
  if (is_root) return GO_ON;
  if (check_row_name(x, xml_open_name(t, ROW_DEPTH), p->held_line) &&
      xml_row_begin(&x->row, into, p->held_line) && xml_row_add_markers(&x->row, p->held))
    xml_row_read(&x->row, t->offset, true);
  return ROW_ENDS;
}

// From the end tag of the element that was held.
static step read_loose_column(xml_reader *x, batch *into) {
  pass *p = &x->pass;
  xml_row *row = &x->row;
  int path = xml_path_find(&row->paths, XML_TOP_PATH, PATH_ELEMENT, x->tokenizer.tag.name,
                           &x->text.source);
  if (path < 0) return ROW_ENDS;
  if (!p->is_in_loose_row) {
    if (!xml_row_begin(row, into, p->held_line)) return ROW_ENDS;
    p->is_in_loose_row = true;
    p->row_start = x->tokenizer.offset;
  }
  for (size_t i = 0; i < xml_row_size(row); i++)
    if (xml_row_nodes(row)[i].path == path) return end_loose_row(x);
  p->is_holding = false;
  bool is_added = xml_row_add_column(row, path, p->held, p->held_line);
  return is_added && xml_row_check_size(row, p->row_start) ? GO_ON : ROW_ENDS;
}

static step take_root_child(xml_reader *x, batch *into) {
  pass *p = &x->pass;
  const xml_tag *tag = &x->tokenizer.tag;
  p->held = xml_traits_of(&x->tokenizer);
  p->held_line = tag->line;
  p->is_holding = xml_is_exported(p->held);
  if (p->is_holding || tag->depth < ROW_DEPTH) return GO_ON;
  if (p->is_in_loose_row) return end_loose_row(x);
  return check_row_name(x, tag->name, tag->line) ? read_row(x, into) : ROW_ENDS;
}

static bool starts_with(const char *text, const char *lower_case) {
  while (*lower_case && (*text | ' ') == *lower_case) {
    text++;
    lower_case++;
  }
  return !*lower_case;
}

static bool is_any_of(xml_string name, const char *const *words, size_t count) {
  name = xml_local_name(name);
  for (size_t i = 0; i < count; i++)
    if (name.size == strlen(words[i]) && starts_with(name.bytes, words[i])) return true;
  return false;
}

// As <error/> and <reply code="5"/> may, unlike <items/> and <items count="0" page="1"/>.
static bool may_report_failure(const xml_tokenizer *t) {
  static const char *const failures[] = {"error", "fault", "exception"};
  static const char *const counts[] = {"count", "total", "size", "length"};
  if (is_any_of(t->tag.name, failures, COUNT_OF(failures))) return true;
  for (size_t i = 0; i < t->tag.attribute_count; i++) {
    const xml_attribute *a = t->tag.attributes + i;
    if (xml_is(a->value, "0") && is_any_of(a->name, counts, COUNT_OF(counts))) return false;
  }
  return xml_traits_of(t).has_data;
}

// Deals with a tag that lies in no row's element.
static step take_tag(xml_reader *x, batch *into) {
  pass *p = &x->pass;
  xml_tokenizer *t = &x->tokenizer;
  if (p->is_holding) return t->tag.is_end ? read_loose_column(x, into) : read_held_parent(x, into);
  if (t->tag.is_end && p->is_in_loose_row) return end_loose_row(x);
  bool follows_outline = !x->item && !takes_root_children(x);
  int path = follows_outline ? xml_outline_follow(&x->outline) : XML_TOP_PATH;
  if (path < 0) return ROW_ENDS;
  bool has_text = !xml_is_blank(&t->text, t->text_start);
  p->has_ignored_text |= has_text;
  p->ignored += has_text || p->follows_data_attributes;
  p->follows_data_attributes = false;
  t->text.size = t->text_start = 0;
  if (t->tag.is_end) return GO_ON;
  if (!p->rows) p->may_report_failure |= may_report_failure(t);
  if (takes_root_children(x)) return take_root_child(x, into);
  if (x->item ? is_item(x, t->tag.name) : path == x->outline.rows) return read_row(x, into);
  p->follows_data_attributes = t->tag.depth > 1 && xml_traits_of(t).has_data;
  return GO_ON;
}

// False if there is none.
static bool read_next_row(xml_reader *x, batch *into) {
  pass *p = &x->pass;
  failure *f = &x->text.source.failure;
  p->is_in_loose_row = false;
  while (!f->code && (p->has_tag || xml_next(&x->tokenizer))) {
    p->has_tag = false;
    if (take_tag(x, into) == ROW_ENDS) return !f->code;
  }
  x->text.base.has_stray_text = p->has_ignored_text || p->may_report_failure;
  // One element with attributes alone, such as <items count="0"/>, may be an empty list.
  if (x->item && !p->rows && (p->has_ignored_text || p->ignored > 1))
    fail(f, FAIL_MALFORMED, "the document has no <%.200s>; check the option item", x->item);
  return p->is_in_loose_row && !f->code;
}

static bool refuse_web_page(xml_reader *x) {
  failure_clear(&x->text.source.failure);
  return fail(&x->text.source.failure, FAIL_WRONG_FORMAT,
              "the input is a web page, not XML data; a download may have given an error or a "
              "login page. If it is XHTML, name the element of each row with the option item");
}

// HTML is seldom well-formed, and where it breaks the rules is of no interest.
static bool explain_failure(xml_reader *x) {
  failure_code code = x->text.source.failure.code;
  bool is_syntax = code == FAIL_MALFORMED || code == FAIL_TRUNCATED;
  return x->is_web_page && !x->outline.is_export && is_syntax && refuse_web_page(x);
}

// The rows that are already stored would have to be arrays too.
static bool check_late_repeat(xml_reader *x) {
  if (!x->expects_no_repeats || !x->columns.first_repeat_line) return true;
  return fail_at(&x->text.source.failure, FAIL_AMBIGUOUS, x->columns.first_repeat_line,
                 "an element repeats within a row of what began as an export; to read it as an "
                 "array, name the element of each row with the option item");
}

static bool read_record(void *context, batch *into) {
  xml_reader *x = context;
  const failure *problem = &x->row.problem;
  record_mark start = record_mark_end(into);
  value header = value_integer(0);
  if (record_begin(into) && read_next_row(x, into) && xml_columns_assign(&x->columns, &x->row) &&
      check_late_repeat(x)) {
    x->pass.rows++;
    header.integer = problem->code ? problem->line : xml_row_nodes(&x->row)->line;
    // Not every code is one that an import can go on after.
    failure_code code = x->text.base.skips ? FAIL_MALFORMED : problem->code;
    if (problem->code) reader_reject(into, start.header + 1, &header, code, "%s", problem->message);
  }
  return record_finish(into, start, header, &x->text.source.failure) || explain_failure(x);
}

static void start_pass(xml_reader *x) {
  xml_reset(&x->tokenizer);
  xml_outline_rewind(&x->outline);
  x->pass = (pass){0};
  x->columns.markup = (tally){0};
}

// Reads rows only to learn which elements repeat or are markup, since that shapes the rows before
// them too. A new table's survey learns of repeats in time, so there the first rows will do unless
// they have markup. They will also do for an export, which has neither.
static bool rehearse(xml_reader *x) {
  reader *r = &x->text.base;
  batch rows = {0};
  while (read_record(x, &rows)) {
    batch_clear(&rows);
    if (x->pass.rows % REHEARSED_ROWS) continue;
    if (!task_continue(r->task)) break;
    if (x->columns.markup.count) continue;
    if (!r->expected_names) break;
    x->expects_no_repeats = x->outline.is_export && !x->columns.first_repeat_line;
    if (x->expects_no_repeats) break;
  }
  batch_free(&rows);
  // The survey adds the columns again, without those of mere markup.
  if (!r->expected_names) xml_columns_forget(&x->columns, &x->row);
  return !r->failure->code && task_ok(r->task);
}

// Whether the DOCTYPE or the first element is html. It looks at the first window only.
static bool is_web_page(const char *p) {
  while ((p = strchr(p, '<'))) {
    p++;
    if (starts_with(p, "!doctype html")) return true;
    if (is_letter(*p)) return starts_with(p, "html") && (p[4] == '>' || is_space(p[4]));
  }
  return false;
}

static bool prepare(xml_reader *x) {
  reader *r = &x->text.base;
  if (!xml_paths_begin(&x->row.paths) || !xml_paths_begin(&x->outline.paths))
    return fail_memory(r->failure);
  x->is_web_page = is_web_page(x->text.source.next);
  if (!x->item) {
    if (!xml_outline_find_rows(&x->outline, r->task)) return explain_failure(x);
    if (x->is_web_page && !x->outline.is_export) return refuse_web_page(x);
    if (!text_reader_rewind(r)) return false;
  }
  start_pass(x);
  return rehearse(x) && text_reader_rewind(r);
}

static bool begin(reader *r) {
  xml_reader *x = (xml_reader *)r;
  r->blobs = BLOBS_IN_BASE64;
  if (!x->is_prepared && !prepare(x)) return false;
  x->is_prepared = true;
  start_pass(x);
  return true;
}

static bool open_xml(reader *r, const options *given) {
  static const option_field fields[] = {
      OPTION(xml_reader, item, "item"),
      OPTION(xml_reader, row.null_texts, "nullText"),
      OPTIONS_END,
  };
  xml_reader *x = (xml_reader *)r;
  x->tokenizer.source = &x->text.source;
  x->tokenizer.allows_many_documents = x->tokenizer.allows_byte_references = true;
  x->outline.tokenizer = x->row.tokenizer = &x->tokenizer;
  x->columns.reader = r;
  if (!options_read(r->task, given, fields, x) || !text_reader_open(r, given)) return false;
  x->text.source.limit_advice = "the option maxRecordBytes raises the limit";
  return true;
}

static void report(reader *r) {
  const xml_reader *x = (xml_reader *)r;
  source_warn(&x->text.source, r->task);
  if (xml_outline_has_guessed(&x->outline))
    task_warn(r->task, "ITEM_GUESSED", 0,
              "each <%.*s> was taken for a row; the option item overrides this",
              XML_SHOWN(xml_path_at(&x->outline.paths, x->outline.rows)->name));
  if (x->pass.ignored)
    task_warn(r->task, "ELEMENTS_IGNORED", 0,
              "elements with data outside the rows were ignored (%lld)",
              (long long)x->pass.ignored);
  xml_columns_report(&x->columns, &x->row);
}

static void close_xml(reader *r) {
  xml_reader *x = (xml_reader *)r;
  xml_reset(&x->tokenizer);
  xml_paths_free(&x->outline.paths);
  xml_row_free(&x->row);
  xml_columns_free(&x->columns);
  buffer_free(&x->name);
  buffer_free(&x->row_name);
  text_reader_close(r);
}

const reader_format xml_format = {
    .size = sizeof(xml_reader),
    .open = open_xml,
    .begin = begin,
    .read = read_record,
    .rewind = text_reader_rewind,
    .report = report,
    .close = close_xml,
};
