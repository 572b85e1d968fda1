// What the fuzz targets share. An input's first line holds letters that each switch an option on,
// and the rest is the text to parse.
#ifndef TEST_FUZZING_H
#define TEST_FUZZING_H

#include "../support/harness.h"

typedef struct input {
  char letters[17];
  const char *text; // Ends in NUL, and may hold others.
  size_t size;
} input;

// Each target defines this.
void fuzz(const input *in);

static inline bool has_letter(const input *in, char letter) { return strchr(in->letters, letter); }

// So that the seeds of a binary format can be text, % and two hex digits stand for a byte, and line
// ends are left out. Returns the size.
size_t unescape(char *out, const char *p, const char *end);

// A database in memory, on which time, chance and the work that one input may cause are fixed.
sqlite3 *open_bounded(const char *setup);
// Whether the last such connection was stopped for working too long.
bool was_stopped(void);

typedef struct import {
  const char *setup;
  const setting *settings;
  bool guesses; // From the first window, whose size may then change the result.
  // Optional. Sees the database afterwards.
  void (*inspect)(const input *in, sqlite3 *db, const outcome *o);
} import;

// Imports the text twice, whole and in small pieces, and checks that both agree, that a failure
// changes nothing, and that no file is touched. The letters: s skips errors, k enforces foreign
// keys, t opens a transaction, d is defensive mode, e guesses the encoding, b makes batches small.
void check_import(const input *in, import how);

// fence.c: leaves only rows.csv and SQLite's temporary files in `scratch` within reach. NULL lifts
// that.
void fence_around(const char *scratch);
// How many calls would have opened, made or removed any other file.
extern int fence_refusals;

#endif
