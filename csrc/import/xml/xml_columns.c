#include "xml_columns.h"

#include "../../sql/column_names.h"
#include "xml_arrays.h"

#define MAX_ARRAY_BYTES 1000000000 // The longest row that SQLite stores by default.
#define ARRAY_GROWTH 8             // How much escapes and nulls may lengthen a row.

// Gives the path the column of its name, which is added if it is new.
static bool find_column(xml_columns *c, xml_row *row, const xml_node *node) {
  reader *r = c->reader;
  c->text.size = 0;
  xml_append_dotted(&c->text, &row->paths, node->path);
  const char *name = buffer_text(&c->text);
  if (c->text.failed) return fail_memory(r->failure);
  if (strlen(name) < c->text.size)
    return fail_at(&row->problem, FAIL_WRONG_FORMAT, node->line,
                   "a column's name holds a NUL; is this a text file?");
  int column = 0;
  while (column < r->columns && strcmp(r->names[column], name)) column++;
  if (column == r->columns)
    column = reader_add_column(r, name, c->text.size, xml_row_nodes(row)->line);
  xml_path_at(&row->paths, node->path)->column = column;
  c->are_arrays_stale = true;
  return column >= 0;
}

// Finds each value's column. An element comes after its attributes, as its value does.
static bool claim_columns(xml_columns *c, xml_row *row) {
  const xml_node *nodes = xml_row_nodes(row);
  const uint32_t *owners = buffer_items(&c->scratch, uint32_t);
  value *values = batch_values(row->into) + row->first_value;
  size_t count = batch_count(row->into) - row->first_value;
  for (size_t i = 0; i < count; i++) {
    const xml_node *node = nodes + owners[i];
    const xml_path *path = xml_path_at(&row->paths, node->path);
    if (path->column < 0 && !find_column(c, row, node)) return false;
    if (c->claims[path->column].row == c->serial && c->claims[path->column].path != node->path)
      return fail_at(&row->problem, FAIL_AMBIGUOUS, node->line,
                     "the column \"%.200s\" comes twice in one row, as an attribute and an element "
                     "or by two spellings",
                     c->reader->names[path->column]);
    c->claims[path->column].row = c->serial;
    c->claims[path->column].path = node->path;
    values[i].column = (uint16_t)path->column;
  }
  return true;
}

// Lists the node of each value in `scratch`.
static bool list_owners(xml_columns *c, const xml_row *row) {
  c->scratch.size = 0;
  size_t count = xml_row_size(row);
  uint32_t *owners = (uint32_t *)(void *)buffer_reserve(&c->scratch, count * sizeof *owners);
  if (!owners) return fail_memory(c->reader->failure);
  const xml_node *nodes = xml_row_nodes(row);
  for (uint32_t i = 0; i < count; i++)
    if (nodes[i].value >= 0) owners[nodes[i].value] = i;
  return true;
}

static void forget_columns(xml_columns *c, xml_row *row, int from) {
  for (size_t i = 0; i < xml_row_size(row); i++) {
    xml_path *path = xml_path_at(&row->paths, xml_row_nodes(row)[i].path);
    if (path->column >= from) path->column = -1;
  }
  c->reader->columns = from;
}

// Notes which elements repeat, and which are markup.
static void learn(xml_columns *c, xml_row *row) {
  const xml_node *nodes = xml_row_nodes(row);
  for (size_t i = 1; i < xml_row_size(row); i++) {
    xml_path *path = xml_path_at(&row->paths, nodes[i].path);
    int64_t parent = c->serial + nodes[i].parent;
    if (path->last_parent == parent && !path->repeats) {
      path->repeats = c->are_arrays_stale = true;
      if (!c->first_repeat_line) c->first_repeat_line = nodes[i].line;
    }
    path->last_parent = parent;
  }
  for (size_t i = 0; i < buffer_count(&row->markup, int); i++)
    xml_path_at(&row->paths, buffer_items(&row->markup, int)[i])->is_markup = true;
  if (row->markup.size) tally_add(&c->markup, nodes->line);
}

static bool is_array(const xml_paths *paths, int index) {
  for (; index != XML_TOP_PATH; index = xml_path_at(paths, index)->parent)
    if (xml_path_at(paths, index)->repeats) return true;
  return false;
}

static void list_arrays(xml_columns *c, const xml_paths *paths) {
  c->arrays.size = 0;
  for (int i = 1; i < xml_path_count(paths); i++) {
    int column = xml_path_at(paths, i)->column;
    if (column < 0 || !is_array(paths, i)) continue;
    buffer_push(&c->arrays, i);
    c->reader->types[column] = "TEXT"; // A survey may have seen numbers before the first repeat.
  }
  c->are_arrays_stale = false;
}

// An empty array for a column that the table lacks would cost a row that has done no wrong.
static bool is_expected(const reader *r, int column) {
  if (!r->expected_names) return true;
  const char *name = r->names[column];
  for (const char *const *expected = r->expected_names; *expected; expected++)
    if (names_resemble(*expected, name, strlen(name))) return true;
  return false;
}

static bool add_array(xml_columns *c, xml_row *row, int path, size_t *room) {
  reader *r = c->reader;
  int column = xml_path_at(&row->paths, path)->column;
  bool is_claimed = c->claims[column].row == c->serial;
  if (is_claimed ? c->claims[column].path != path : !is_expected(r, column)) return true;
  c->claims[column].row = c->serial;
  c->claims[column].path = path;
  c->text.size = 0;
  xml_write_array(&c->text, row, path);
  if (c->text.failed) return fail_memory(r->failure);
  if (c->text.size > *room)
    return fail_at(
        r->failure, FAIL_LIMIT, xml_row_nodes(row)->line,
        "the arrays of a record are too long; the option maxRecordBytes raises the limit");
  *room -= c->text.size;
  value v = {.type = VALUE_TEXT, .flags = FIELD_LITERAL, .column = (uint16_t)column};
  return batch_add_copy(row->into, v, c->text.data, c->text.size) || fail_memory(r->failure);
}

// Adds the arrays, and then takes out the values that went into them.
static bool make_arrays(xml_columns *c, xml_row *row) {
  if (c->are_arrays_stale) list_arrays(c, &row->paths);
  if (c->arrays.failed) return fail_memory(c->reader->failure);
  size_t limit = row->tokenizer->source->limit;
  size_t room = limit < MAX_ARRAY_BYTES / ARRAY_GROWTH ? limit * ARRAY_GROWTH : MAX_ARRAY_BYTES;
  size_t singles = batch_count(row->into) - row->first_value;
  for (size_t i = 0; i < buffer_count(&c->arrays, int); i++)
    if (!add_array(c, row, buffer_items(&c->arrays, int)[i], &room)) return false;

  const uint32_t *owners = buffer_items(&c->scratch, uint32_t);
  value *values = batch_values(row->into) + row->first_value;
  size_t kept = 0;
  for (size_t i = 0; i < batch_count(row->into) - row->first_value; i++)
    if (i >= singles || !is_array(&row->paths, xml_row_nodes(row)[owners[i]].path))
      values[kept++] = values[i];
  row->into->values.size = (row->first_value + kept) * sizeof(value);
  return true;
}

bool xml_columns_assign(xml_columns *c, xml_row *row) {
  if (row->problem.code) return true;
  int columns = c->reader->columns;
  c->serial++;
  if (!list_owners(c, row)) return false;
  if (!claim_columns(c, row)) {
    forget_columns(c, row, columns);
    return !c->reader->failure->code;
  }
  learn(c, row);
  if (c->first_repeat_line && !make_arrays(c, row)) return false;
  c->serial += (int64_t)xml_row_size(row);
  return true;
}

void xml_columns_forget(xml_columns *c, xml_row *row) {
  for (int i = 0; i < xml_path_count(&row->paths); i++) xml_path_at(&row->paths, i)->column = -1;
  memset(c->reader->types, 0, sizeof c->reader->types);
  c->reader->columns = 0;
  c->are_arrays_stale = true;
}

void xml_columns_report(const xml_columns *c, const xml_row *row) {
  const reader *r = c->reader;
  if (c->arrays.size) {
    int first = xml_path_at(&row->paths, *buffer_items(&c->arrays, int))->column;
    task_warn(r->task, "ELEMENTS_REPEATED", c->first_repeat_line,
              "elements repeat within a row, so columns such as \"%.200s\" hold JSON arrays (%d); "
              "the option item makes rows of such elements",
              r->names[first], (int)buffer_count(&c->arrays, int));
  }
  tally_warn(&c->markup, r->task, "MARKUP_DROPPED",
             "tags within text were left out with their attributes, and the text was kept (%lld)");
}

void xml_columns_free(xml_columns *c) {
  buffer_free(&c->arrays);
  buffer_free(&c->text);
  buffer_free(&c->scratch);
}
