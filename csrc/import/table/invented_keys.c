#include "invented_keys.h"

#include "../reader.h"

// 2^63: a real below it in size converts to an integer without overflow.
#define INTEGER_RANGE 9223372036854775808.0

void invented_keys_begin(invented_keys *k, int place) {
  // The keys below `lowest` may have been used before, which AUTOINCREMENT must not repeat.
  if (k->has_clash) k->above = k->highest_given > k->lowest ? k->highest_given : k->lowest;
  k->last = k->above;
  k->invents |= k->has_clash;
  k->has_clash = k->has_range = false;
  k->place = place;
}

static bool read_key(const value *v, int64_t *key) {
  if (v->type == VALUE_INTEGER) *key = v->integer;
  else if (v->type == VALUE_REAL && v->real > -INTEGER_RANGE && v->real < INTEGER_RANGE)
    *key = (int64_t)v->real;
  else return false;
  return true;
}

static void inspect_given(invented_keys *k, const value *v) {
  int64_t key;
  if (!read_key(v, &key)) return;
  if (key > k->highest_given) k->highest_given = key;
  k->has_clash |= k->has_range && key >= k->lowest && key <= k->highest;
}

void invented_keys_inspect(invented_keys *k, task *t, value *row) {
  if (k->place < 0) return;
  value *key = row + k->place;
  if (!k->invents) inspect_given(k, key);
  else if (key->type == VALUE_NULL && k->last < INT64_MAX)
    *key = (value){.type = VALUE_INTEGER, .flags = FIELD_ABSENT, .integer = ++k->last};
  else if (key->type == VALUE_NULL)
    fail(&t->failure, FAIL_CONSTRAINT, "the row has no key, and none is free above the others");
}

void invented_keys_inspect_again(invented_keys *k, const value *row) {
  if (k->place >= 0 && !k->invents) inspect_given(k, row + k->place);
}

bool invented_keys_inspect_run(invented_keys *k, row_run rows) {
  if (k->place < 0) return true;
  size_t missing = 0;
  for (size_t i = 0; i < rows.count; i++) {
    const value *key = rows.first + i * rows.stride + k->place;
    if (key->type == VALUE_NULL) missing++;
    else inspect_given(k, key);
  }
  if (k->has_clash) return false;
  // Where SQLite invents only some of the keys, their range cannot be told from the last one.
  return missing == 0 || (missing == rows.count && !k->invents);
}

void invented_keys_note(invented_keys *k, sqlite3 *db, const value *row, int64_t count) {
  if (k->place < 0 || row[k->place].type != VALUE_NULL || count < 1) return;
  int64_t last = sqlite3_last_insert_rowid(db);
  int64_t first = last < INT64_MIN + count ? INT64_MIN : last - (count - 1);
  if (!k->has_range || first < k->lowest) k->lowest = first;
  if (!k->has_range || last > k->highest) k->highest = last;
  k->has_range = true;
}

bool invented_keys_range(const invented_keys *k, key_range *range) {
  if (k->invents && k->last > k->above) *range = (key_range){k->above + 1, k->last};
  else if (k->has_range) *range = (key_range){k->lowest, k->highest};
  else return false;
  return true;
}

bool invented_keys_set_apart(invented_keys *k) {
  k->has_clash = !k->invents && k->highest_given > k->lowest;
  return k->has_clash;
}
