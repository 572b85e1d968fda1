// CSV, as importCsv reads it. The letters: a comma or a semicolon names the delimiter and turns off
// every guess about the dialect and the layout, which go by the first window. Then q has single
// quotes and backslashes, u no quoting, p trims and c has comments. With or without guesses, h has
// no header, n a text for NULL, 2 skips two lines and 1 the last row.
#include "tables.h"

#define GUESSED (-1)

// Whether all rows do so is guessed from the first window.
static bool may_end_in(const input *in, char delimiter) {
  for (size_t i = 0; i < in->size; i++)
    if (in->text[i] == delimiter && strchr(" \r\n", in->text[i + 1])) return true;
  return false;
}

#define CSV_SETTINGS(in)                                                                           \
  TABLE_SETTINGS(in), TEXT("format", "csv"), TEXT("nullText", has_letter(in, 'n') ? "NULL" : ""),  \
      NUMBER("skipFooter", has_letter(in, '1')), NUMBER("escapeFormulas", true)

static void fuzz_guesses(const input *in) {
  const setting *settings =
      SETTINGS(CSV_SETTINGS(in), NUMBER("header", has_letter(in, 'h') ? false : GUESSED),
               NUMBER("skipRows", has_letter(in, '2') ? 2 : GUESSED));
  check_import(in, (import){SETUP, settings, true, count_rows});
}

static void fuzz_dialect(const input *in, const char *delimiter) {
  const char *quote = has_letter(in, 'q') ? "'" : has_letter(in, 'u') ? "" : "\"";
  const setting *settings = SETTINGS(
      CSV_SETTINGS(in), TEXT("delimiter", delimiter), TEXT("quote", quote),
      TEXT("escape", has_letter(in, 'q') ? "\\" : quote), NUMBER("trim", has_letter(in, 'p')),
      TEXT("comment", has_letter(in, 'c') ? "#" : ""), NUMBER("header", !has_letter(in, 'h')),
      NUMBER("skipRows", has_letter(in, '2') ? 2 : 0));
  // The first window also shows R's row names, and what damage looks like.
  bool guesses = may_end_in(in, *delimiter) || has_letter(in, 's') || *in->text == *quote;
  check_import(in, (import){SETUP, settings, guesses, count_rows});
}

void fuzz(const input *in) {
  if (has_letter(in, ',')) fuzz_dialect(in, ",");
  else if (has_letter(in, ';')) fuzz_dialect(in, ";");
  else fuzz_guesses(in);
}
