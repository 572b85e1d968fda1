// A sheet, as importXlsx reads it. The letters: h finds the header and n has none, o is the 1904
// system, c keeps the cells as they are, g reads a range, f skips a footer, and w takes the text
// for the shared strings.
#include "tables.h"

// The fence lets only this file be opened.
#define STRINGS_PATH "rows.csv"
#define STRINGS "<sst><si><t>a</t></si><si><r><t>b</t></r><rPh><t>c</t></rPh></si><si/></sst>"
#define SHEET "<w><sheetData><row><c t='s'><v>0</v></c></row></sheetData></w>"
// Cell formats 0 to 7: plain, the kinds of dates and times, text, and two widths of zeros.
#define STYLES "\x10\x01\x02\x03\x04\x05\x15\x7f"

static void check_strings(const input *in) {
  write_file(STRINGS_PATH, in->text, in->size);
  input sheet = {.text = SHEET, .size = strlen(SHEET)};
  const setting *settings =
      SETTINGS(TABLE_SETTINGS(&sheet), TEXT("format", "xlsx"), TEXT("strings", STRINGS_PATH));
  check_import(&sheet, (import){SETUP, settings, true, count_rows});
}

void fuzz(const input *in) {
  if (has_letter(in, 'w')) {
    check_strings(in);
    return;
  }
  write_file(STRINGS_PATH, STRINGS, strlen(STRINGS));
  const bool has_range = has_letter(in, 'g');
  const setting *settings =
      SETTINGS(TABLE_SETTINGS(in), TEXT("format", "xlsx"), TEXT("strings", STRINGS_PATH),
               TEXT("styles", STYLES), TEXT("nullText", "NA"),
               NUMBER("header", has_letter(in, 'h') ? -1 : !has_letter(in, 'n')),
               NUMBER("date1904", has_letter(in, 'o')), NUMBER("cells", has_letter(in, 'c')),
               NUMBER("skipFooter", has_letter(in, 'f') ? 2 : -1),
               NUMBER("firstRow", has_range ? 2 : 0), NUMBER("lastRow", has_range ? 9 : 0),
               NUMBER("firstColumn", has_range ? 2 : 0), NUMBER("lastColumn", has_range ? 4 : 0));
  check_import(in, (import){SETUP, settings, false, count_rows});
}
