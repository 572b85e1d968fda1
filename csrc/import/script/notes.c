#include "notes.h"

const note *notes_at(const script *s, size_t index) {
  const buffer *notes = &s->replacing.notes;
  return index < buffer_count(notes, note) ? buffer_items(notes, note) + index : NULL;
}

void notes_add(script *s, note added) {
  added.line = s->line;
  buffer_push(&s->replacing.notes, added);
  s->task->memory.failed |= s->replacing.notes.failed;
}

const note *notes_find(const script *s, note_kind kind, const char *schema, const char *name) {
  FOR_EACH_NOTE (n, s) {
    if (n->kind != kind || sqlite3_stricmp(n->name, name)) continue;
    if (!schema || !sqlite3_stricmp(n->schema, schema)) return n;
  }
  return NULL;
}
