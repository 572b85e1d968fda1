// XML, as importXml reads it. The letter n names <i> as the element of each row.
#include "../../../csrc/xml/tokenizer.h"
#include "tables.h"

// A web page is known by the first window.
static bool may_be_web_page(const input *in) {
  for (size_t i = 0; i < in->size; i++)
    if (!sqlite3_strnicmp(in->text + i, "html", strlen("html"))) return true;
  return false;
}

// The import lets several documents through. Left strict, the tokenizer takes one, with its tags
// in pairs.
static void check_strict_tokens(const input *in) {
  task t = {0};
  source s = {.limit = SIZE_MAX / 2, .limit_advice = ""};
  xml_tokenizer tokenizer = {.source = &s};
  int depth = 0, roots = 0;
  if (source_open_memory(&s, &t, in->text, in->size)) {
    while (xml_next(&tokenizer)) {
      if (!tokenizer.tag.is_end) depth++;
      CHECK(tokenizer.tag.depth == depth);
      if (tokenizer.tag.is_end) depth--;
      roots += depth == 0;
    }
    CHECK(s.failure.code || (roots == 1 && depth == 0));
  }
  xml_reset(&tokenizer);
  source_close(&s);
  task_free(&t);
}

void fuzz(const input *in) {
  check_strict_tokens(in);
  const setting *guessing = SETTINGS(TABLE_SETTINGS(in), TEXT("format", "xml"));
  const setting *named = SETTINGS(TABLE_SETTINGS(in), TEXT("format", "xml"), TEXT("item", "i"));
  const setting *settings = has_letter(in, 'n') ? named : guessing;
  check_import(in, (import){SETUP, settings, may_be_web_page(in), count_rows});
}
