// JSON, as importJson reads it. The letters: p, P and a dot give the option item, K a key column,
// f flattens, and H and h say that there is a header and that there is none.
#include "tables.h"

static const char *item_of(const input *in) {
  if (has_letter(in, 'p')) return "data";
  if (has_letter(in, 'P')) return "a.0.b";
  return has_letter(in, '.') ? "." : NULL;
}

// Whether an array on the first line is a bad row among objects is guessed from the first window.
static bool may_start_with_stray_array(const input *in) {
  if (!has_letter(in, 's') || in->text[strcspn(in->text, "[{")] == '{') return false;
  for (size_t i = 0; i < in->size; i++)
    if ((in->text[i] == '\n' || in->text[i] == '\r') && in->text[i + 1] == '{') return true;
  return false;
}

void fuzz(const input *in) {
  const setting always[] = {TABLE_SETTINGS(in), TEXT("format", "json"),
                            NUMBER("flatten", has_letter(in, 'f'))};
  enum { OPTIONAL_SETTINGS = 3 };
  // The last stays zero, which ends the list.
  setting settings[COUNT_OF(always) + OPTIONAL_SETTINGS + 1] = {0};
  memcpy(settings, always, sizeof always);
  setting *next = settings + COUNT_OF(always);
  if (item_of(in)) *next++ = (setting)TEXT("item", item_of(in));
  if (has_letter(in, 'K')) *next++ = (setting)TEXT("keyColumn", "a");
  if (has_letter(in, 'H') || has_letter(in, 'h'))
    *next++ = (setting)NUMBER("header", has_letter(in, 'H'));
  check_import(in, (import){SETUP, settings, may_start_with_stray_array(in), count_rows});
}
