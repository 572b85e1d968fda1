#include "xlsx_text.h"

#include "../../base/codec.h"

#define ESCAPE_BYTES 7 // _xHHHH_
#define ESCAPE_DIGITS 4
#define STRING_DEPTH 2
#define STRINGS_PER_CHECK 4096 // Of whether the task was stopped.

// The unit of UTF-16 that an escape at `p` stands for, or -1.
static int64_t read_escape(const char *p, const char *end) {
  if (end - p < ESCAPE_BYTES || p[0] != '_' || p[1] != 'x' || p[ESCAPE_BYTES - 1] != '_') return -1;
  return hex_number(p + strlen("_x"), ESCAPE_DIGITS);
}

static char *unescape(char *out, const char *p, const char *end) {
  while (p < end) {
    int64_t unit = read_escape(p, end);
    if (unit < 0) {
      *out++ = *p++;
      continue;
    }
    uint32_t character = (uint32_t)unit;
    if (unicode_is_surrogate(character)) {
      int64_t low = character < FIRST_LOW_SURROGATE ? read_escape(p + ESCAPE_BYTES, end) : -1;
      // Half a pair is no character, so it stays as it is written.
      if (low < FIRST_LOW_SURROGATE || !unicode_is_surrogate((uint32_t)low)) {
        *out++ = *p++;
        continue;
      }
      uint32_t high_bits = (character - FIRST_HIGH_SURROGATE) << 10;
      character = FIRST_SUPPLEMENTARY + high_bits + ((uint32_t)low - FIRST_LOW_SURROGATE);
      p += ESCAPE_BYTES;
    }
    out = utf8_write(out, character);
    p += ESCAPE_BYTES;
  }
  return out;
}

bool xlsx_append_text(xml_tokenizer *t, buffer *into) {
  const char *text = t->text.data;
  size_t size = t->text.size;
  char *out = buffer_reserve(into, size);
  if (!out) return fail_memory(&t->source->failure);
  bool may_have_escape = size >= ESCAPE_BYTES && memchr(text, '_', size);
  if (size)
    buffer_commit(into,
                  may_have_escape ? unescape(out, text, text + size) : put_bytes(out, text, size));
  return true;
}

bool xlsx_append_runs(xml_tokenizer *t, buffer *into) {
  const int depth = t->tag.depth;
  const size_t start = into->size;
  bool is_phonetic = false;
  while (xlsx_next_tag(t)) {
    if (t->tag.depth == depth) return true;
    xml_string name = xlsx_tag_name(t);
    if (xml_is(name, "rPh")) is_phonetic = !t->tag.is_end;
    if (!t->tag.is_end || is_phonetic || !xml_is(name, "t")) continue;
    if (!xlsx_append_text(t, into)) return false;
    if (into->size - start > t->source->limit)
      return fail(&t->source->failure, FAIL_LIMIT, "a cell's text is too long; %s",
                  t->source->limit_advice);
  }
  return false;
}

void xlsx_explain_encoding(failure *f) {
  if (f->code != FAIL_ENCODING) return;
  failure_clear(f);
  fail(f, FAIL_ENCODING, "some bytes are not valid Unicode; the workbook is damaged");
}

static void read_strings(xlsx_strings *s, task *t, xml_tokenizer *tokenizer) {
  const xml_tag *tag = &tokenizer->tag;
  while (!s->ends.failed && xlsx_next_tag(tokenizer)) {
    if (tag->is_end || tag->depth != STRING_DEPTH) continue;
    if (!xml_is(xlsx_tag_name(tokenizer), "si")) continue;
    if (!xlsx_append_runs(tokenizer, &s->text)) return;
    buffer_push(&s->ends, s->text.size);
    if (buffer_count(&s->ends, size_t) % STRINGS_PER_CHECK == 0 && !task_continue(t)) return;
  }
}

bool xlsx_strings_load(xlsx_strings *s, task *t, const char *path, size_t limit) {
  source input = {.limit = limit, .limit_advice = "the option maxRecordBytes raises the limit"};
  input.decoder.never_1252 = true;
  xml_tokenizer tokenizer = {.source = &input};
  if (buffer_reserve(&s->text, 0) && source_open(&input, t, path) && input.next < input.end)
    read_strings(s, t, &tokenizer);
  if (s->text.failed || s->ends.failed) fail_memory(&t->failure);
  xlsx_explain_encoding(&t->failure);
  xlsx_explain_encoding(&input.failure);
  // A line of this part would be taken for a row.
  if (input.failure.code)
    fail(&t->failure, input.failure.code, "in the shared strings, %s", input.failure.message);
  xml_reset(&tokenizer);
  source_close(&input);
  return task_ok(t);
}

void xlsx_strings_free(xlsx_strings *s) {
  buffer_free(&s->text);
  buffer_free(&s->ends);
}
