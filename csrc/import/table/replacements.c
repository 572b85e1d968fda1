#include "replacements.h"

static const char *find_absent_column(const shaper *s) {
  const target *to = s->target;
  for (int column = 0; column < to->count; column++) {
    int place = 0;
    while (place < s->width && s->columns[place] != column) place++;
    if (place == s->width && !to->columns[column].is_generated) return to->names[column];
  }
  return NULL;
}

static const char *find_children(const target *to) {
  return query_text(to->task,
                    "SELECT group_concat(name, ' or ') FROM (SELECT DISTINCT t.name"
                    " FROM \"%w\".sqlite_master AS t, pragma_foreign_key_list(t.name, %Q) AS k"
                    " WHERE t.type = 'table' AND k.\"table\" = %Q COLLATE NOCASE"
                    " AND k.on_delete NOT IN ('NO ACTION', 'RESTRICT')) HAVING count(*) > 0",
                    to->schema, to->schema, to->name);
}

void replacements_begin(replacements *r, const shaper *s, bool replaces, group *g) {
  const target *to = s->target;
  *r = (replacements){.shaper = s};
  bool is_redefined = !to->exists || to->count != to->found_count;
  if (is_redefined) g->replacing = (table_list){0};
  if (replaces && (to->is_view || target_is_virtual(to))) return;
  if (!replaces && !(to->exists && table_list_may_replace(&g->replacing, to))) return;
  r->absent_column = find_absent_column(s);
  r->children = g->keys.is_on ? find_children(to) : NULL;
  r->watches_columns = r->absent_column || !s->reader->has_fixed_columns;
  r->watches_children = r->children != NULL;
}

static const char *lacked_column(const replacements *r, const value *row) {
  if (!r->watches_columns) return NULL;
  const shaper *s = r->shaper;
  for (int place = 0; !s->reader->has_fixed_columns && place < s->width; place++)
    if (row[place].flags & FIELD_ABSENT) return s->target->names[s->columns[place]];
  return r->absent_column;
}

bool replacements_matter(replacements *r, const value *row) {
  if (r->watches_children) r->total_changes = sqlite3_total_changes64(r->shaper->target->task->db);
  return r->watches_children || lacked_column(r, row);
}

void replacements_note(replacements *r, const value *row, int64_t line) {
  task *t = r->shaper->target->task;
  if (!sqlite3_changes64(t->db)) return; // The conflict had the row ignored.
  const char *column = lacked_column(r, row);
  if (column) {
    task_warn(
        t, "REPLACE_RESET_COLUMNS", line,
        "rows were replaced whole, so they lost their values in columns that the input lacks, "
        "such as \"%s\"; onConflict 'update' keeps those",
        column);
    r->watches_columns = false;
  }
  // SQLite counts the new row, and what actions and triggers change, but not the replaced row.
  if (r->watches_children && sqlite3_total_changes64(t->db) - r->total_changes > 1) {
    task_warn(
        t, "REPLACE_CASCADED", line,
        "rows were replaced, so ON DELETE has deleted or changed the rows of %s that referred "
        "to them; onConflict 'update' keeps those",
        r->children);
    r->watches_children = false;
  }
}
