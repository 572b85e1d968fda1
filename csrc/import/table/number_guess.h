// How the numbers of a column are written.
#ifndef IMPEXP_IMPORT_TABLE_NUMBER_GUESS_H
#define IMPEXP_IMPORT_TABLE_NUMBER_GUESS_H

#include "survey.h"

typedef struct number_guess {
  char point;           // The decimal mark.
  bool reads_amounts;   // Otherwise only plain numbers are read.
  bool reads_lone_mark; // The other mark separates thousands even where it stands alone: 1,200.
  bool doubts_dot;      // 1.200 is read as a fraction, though nothing in the input says it is one.
  bool is_settled;      // All of the column's numbers can be read this way.
} number_guess;

// Safe on the helper thread.
number_guess number_guess_for(const survey *s, int column);

#endif
