#include "words.h"

#include "span.h"

// clang-format off
static const char *const missing_marks[] = {
    // Databases and programming languages.
    "na", "<na>", "nan", "-nan", "null", "(null)", "none", "nil", "\\n",
    // Tables for people. The last two are the en dash and the em dash.
    "", "n/a", "n.a.", "?", ".", "..", "...", "-", "--", "---", "\xe2\x80\x93", "\xe2\x80\x94",
    // Spreadsheets.
    "#n/a", "#na", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#nv", "#wert!",
    NULL,
};
// clang-format on

static const char *const true_words[] = {"true", "t", "yes", "y", NULL};
static const char *const false_words[] = {"false", "f", "no", "n", NULL};

static bool is_among(span s, const char *const *words) {
  for (; *words; words++)
    if (span_is_word(s, *words)) return true;
  return false;
}

bool word_means_missing(const value *field) { return is_among(span_of(field), missing_marks); }

bool word_read_truth(const value *field, bool *truth) {
  span s = span_of(field);
  *truth = is_among(s, true_words);
  return *truth || is_among(s, false_words);
}
