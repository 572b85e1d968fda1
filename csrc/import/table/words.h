// Words that stand for a value in a column of numbers.
#ifndef IMPEXP_IMPORT_TABLE_WORDS_H
#define IMPEXP_IMPORT_TABLE_WORDS_H

#include "../../base/value.h"

// Whether it marks a missing number, as NA and #DIV/0! do.
bool word_means_missing(const value *field);

// Reads true, false and the like. False if it is no such word.
bool word_read_truth(const value *field, bool *truth);

#endif
