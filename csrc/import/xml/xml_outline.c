#include "xml_outline.h"

#include "../../xml/namespaces.h"

#define ROOT_PATH 1         // The first that is added.
#define ENOUGH_ROWS 1000    // To stop looking for others.
#define TAGS_PER_LOOK 16384 // Between two looks at the outline so far, and at the task.
#define ROW_DEPTH 2

static xml_path *path_at(const xml_outline *o, int index) { return xml_path_at(&o->paths, index); }

static bool is_element(const xml_tokenizer *t, const char *uri, xml_string name) {
  if (!xml_same(xml_local_name(t->tag.name), name)) return false;
  return xml_same(xml_namespace(t, xml_prefix(t->tag.name)), (xml_string){uri, strlen(uri)});
}

// .NET and mysqldump describe the columns before the rows.
static bool is_schema(const xml_tokenizer *t) {
  return is_element(t, "http://www.w3.org/2001/XMLSchema", XML_STRING("schema")) ||
         (xml_is(t->tag.name, "table_structure") && xml_is(xml_open_name(t, 1), "mysqldump"));
}

static int open_element(xml_outline *o) {
  const xml_tokenizer *t = o->tokenizer;
  int depth = t->tag.depth;
  int parent = o->levels[depth - 1].path;
  xml_traits traits = xml_traits_of(t);
  bool is_column = traits.label && depth > ROW_DEPTH;
  // Documents that follow each other count as one, whatever their roots are called.
  int index = ROOT_PATH;
  if (depth > 1 || xml_path_count(&o->paths) == ROOT_PATH)
    index = xml_path_find(&o->paths, parent, is_column ? PATH_LABEL : PATH_ELEMENT, t->tag.name,
                          t->source);
  if (index < 0) return -1;
  o->levels[depth].path = index;
  if (depth > 1 || !o->levels[depth].serial) o->levels[depth].serial = ++o->serial;
  xml_path *p = path_at(o, index);
  p->repeats |= depth > 1 && p->last_parent == o->levels[depth - 1].serial;
  p->last_parent = o->levels[depth - 1].serial;
  p->has_attributes |= traits.has_data || traits.label;
  if (!p->count) p->is_schema = is_schema(t);
  if (depth == 1) o->is_atom = is_element(t, "http://www.w3.org/2005/Atom", XML_STRING("feed"));
  p->count++;
  path_at(o, parent)->has_children = true;
  o->is_export |= xml_is_exported(traits) && depth <= ROW_DEPTH + 1;
  return index;
}

static int take_tag(xml_outline *o) {
  const xml_tokenizer *t = o->tokenizer;
  if (!t->tag.is_end) return open_element(o);
  int index = o->levels[t->tag.depth].path;
  path_at(o, index)->has_text |= !xml_is_blank(&t->text, t->text_start);
  return index;
}

static bool has_sibling(const xml_outline *o, int index) {
  for (int i = 1; i < xml_path_count(&o->paths); i++)
    if (i != index && path_at(o, i)->parent == path_at(o, index)->parent) return true;
  return false;
}

// Whether it repeats, and is not part of a column, a schema or something else that repeats.
static bool is_outermost_repeat(const xml_outline *o, const xml_path *p) {
  if (!p->repeats || p->kind == PATH_LABEL) return false;
  for (p = path_at(o, p->parent); p->depth > 1; p = path_at(o, p->parent))
    if (p->repeats || p->is_schema || p->kind == PATH_LABEL) return false;
  return true;
}

static bool fits_rows(const xml_outline *o, int index) {
  const xml_path *p = path_at(o, index);
  if (!is_outermost_repeat(o, p)) return false;
  if (p->has_children || (p->has_attributes && !p->has_text)) return true;
  // Beside other elements, <phone kind="home">1</phone> is more likely a column that repeats.
  if (p->depth == ROW_DEPTH) return p->has_attributes || (p->has_text && !has_sibling(o, index));
  return p->has_attributes && !has_sibling(o, index);
}

// The child with that name, whatever its prefix, or XML_TOP_PATH.
static int child_named(const xml_outline *o, int parent, xml_string name) {
  for (int i = 1; parent != XML_TOP_PATH && i < xml_path_count(&o->paths); i++)
    if (path_at(o, i)->parent == parent && xml_same(xml_local_name(path_at(o, i)->name), name))
      return i;
  return XML_TOP_PATH;
}

// The entries of Atom, RSS 1 or RSS 2, or XML_TOP_PATH.
static int find_entries(const xml_outline *o) {
  xml_string root = xml_local_name(path_at(o, ROOT_PATH)->name);
  if (xml_is(root, "feed")) return child_named(o, ROOT_PATH, XML_STRING("entry"));
  if (xml_is(root, "RDF")) return child_named(o, ROOT_PATH, XML_STRING("item"));
  if (!xml_is(root, "rss")) return XML_TOP_PATH;
  return child_named(o, child_named(o, ROOT_PATH, XML_STRING("channel")), XML_STRING("item"));
}

static int choose(xml_outline *o) {
  if (o->is_export || xml_path_count(&o->paths) == ROOT_PATH) return XML_TOP_PATH;
  int entries = find_entries(o);
  o->is_feed = entries != XML_TOP_PATH;
  if (o->is_feed) return entries;
  for (int i = 1; i < xml_path_count(&o->paths); i++)
    if (fits_rows(o, i)) return i;
  return XML_TOP_PATH;
}

// Whether the rows that were chosen are no more than what a feed says about itself.
static bool has_chosen_feed_details(const xml_outline *o) {
  xml_string name = xml_local_name(path_at(o, o->rows)->name);
  return o->rows == XML_TOP_PATH || xml_is(name, "link") || xml_is(name, "category") ||
         xml_is(name, "author") || xml_is(name, "contributor");
}

// A feed without entries has no rows. Its own title and link would fit a table of entries.
static void allow_for_empty_feed(xml_outline *o) {
  if (o->is_export || o->is_feed || xml_path_count(&o->paths) == ROOT_PATH) return;
  int parent = o->is_atom ? ROOT_PATH : XML_TOP_PATH;
  if (xml_is(path_at(o, ROOT_PATH)->name, "rss"))
    parent = child_named(o, ROOT_PATH, XML_STRING("channel"));
  if (parent == XML_TOP_PATH || !has_chosen_feed_details(o)) return;
  xml_string name = o->is_atom ? XML_STRING("entry") : XML_STRING("item");
  int entries = xml_path_find(&o->paths, parent, PATH_ELEMENT, name, o->tokenizer->source);
  o->is_feed = entries >= 0;
  if (o->is_feed) o->rows = entries;
}

bool xml_outline_find_rows(xml_outline *o, task *task) {
  xml_tokenizer *t = o->tokenizer;
  for (int64_t tags = 1; !o->is_export && xml_next(t); tags++) {
    if (take_tag(o) < 0) return false;
    t->text.size = 0;
    // Half of the paths are left for what comes after the rows.
    if (xml_path_count(&o->paths) > XML_MAX_PATHS / 2) break;
    if (tags % TAGS_PER_LOOK) continue;
    if (!task_continue(task)) return false;
    if (path_at(o, choose(o))->count >= ENOUGH_ROWS) break;
  }
  o->rows = choose(o);
  allow_for_empty_feed(o);
  return !t->source->failure.code;
}

void xml_outline_rewind(xml_outline *o) {
  o->levels[1].serial = 0; // Meeting the root's children again is no repeat.
}

// Whether it comes among or after the rows and has only columns of theirs, as one <cat> after many
// a <dog> does. To ignore it would lose a row.
static bool resembles_rows(const xml_outline *o, int index) {
  const xml_path *p = path_at(o, index);
  if (index < o->rows || p->parent != path_at(o, o->rows)->parent || !p->has_children) return false;
  for (int i = index + 1; i < xml_path_count(&o->paths); i++) {
    const xml_path *child = path_at(o, i);
    if (child->parent != index) continue;
    if (child_named(o, o->rows, xml_local_name(child->name)) == XML_TOP_PATH) return false;
  }
  return true;
}

int xml_outline_follow(xml_outline *o) {
  const xml_tokenizer *t = o->tokenizer;
  int index = take_tag(o);
  if (index < 0 || index == o->rows || o->is_feed || !t->tag.is_end) return index;
  if (!fits_rows(o, index) && !resembles_rows(o, index)) return index;
  fail_at(&t->source->failure, FAIL_AMBIGUOUS, t->tag.line,
          "both <%.*s> and <%.*s> might be rows; choose with the option item",
          XML_SHOWN(path_at(o, o->rows)->name), XML_SHOWN(path_at(o, index)->name));
  return -1;
}

bool xml_outline_has_guessed(const xml_outline *o) {
  if (o->rows == XML_TOP_PATH) return false;
  return path_at(o, o->rows)->depth > ROW_DEPTH || has_sibling(o, o->rows);
}
