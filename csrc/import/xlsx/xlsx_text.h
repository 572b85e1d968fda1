// The text of cells: plain or in runs, inline or shared.
#ifndef IMPEXP_IMPORT_XLSX_XLSX_TEXT_H
#define IMPEXP_IMPORT_XLSX_XLSX_TEXT_H

#include "../../xml/tokenizer.h"

// The name of the last tag, without its prefix.
ALWAYS_INLINE xml_string xlsx_tag_name(const xml_tokenizer *t) {
  xml_string name = t->tag.name;
  for (size_t i = name.size - 1; i > 0; i--)
    if (name.bytes[i - 1] == ':') return (xml_string){name.bytes + i, name.size - i};
  return name;
}

// Reads the next tag, and keeps only the text just before it.
ALWAYS_INLINE bool xlsx_next_tag(xml_tokenizer *t) {
  t->text.size = 0;
  return xml_next(t);
}

// These two append, with escapes such as _x000D_ undone. A failure is the source's.

// The text before the last tag.
bool xlsx_append_text(xml_tokenizer *t, buffer *into);
// The runs of the <si> or <is> that has just started, without their phonetic guides.
bool xlsx_append_runs(xml_tokenizer *t, buffer *into);

// Rewords the decoder's failure, whose line is no row and whose advice is for text files.
void xlsx_explain_encoding(failure *f);

typedef struct xlsx_strings {
  buffer text;
  buffer ends; // A size_t for each string.
} xlsx_strings;

// Reads the shared strings, each of at most `limit` bytes. A failure is the task's.
bool xlsx_strings_load(xlsx_strings *s, task *t, const char *path, size_t limit);

// False if there is none of that number.
ALWAYS_INLINE bool xlsx_strings_find(const xlsx_strings *s, int64_t index, xml_string *found) {
  if ((uint64_t)index >= buffer_count(&s->ends, size_t)) return false;
  const size_t *ends = buffer_items(&s->ends, size_t);
  size_t start = index ? ends[index - 1] : 0;
  *found = (xml_string){s->text.data + start, ends[index] - start};
  return true;
}

void xlsx_strings_free(xlsx_strings *s);

#endif
