// SQLite gives a row without its INTEGER PRIMARY KEY the next free one, which a later row of the
// input may turn out to give. The import then starts over, and invents keys above all given ones.
#ifndef IMPEXP_IMPORT_TABLE_INVENTED_KEYS_H
#define IMPEXP_IMPORT_TABLE_INVENTED_KEYS_H

#include "../../base/task.h"
#include "../../sql/rows_table.h"

// Zero it once. It lasts from one attempt to the next.
typedef struct invented_keys {
  int place;      // Of the key in a row, or -1.
  bool has_range; // SQLite has invented keys in this attempt, which lie in this range.
  int64_t lowest, highest;
  bool has_clash;        // A given key lies in it, so this attempt is in vain.
  int64_t highest_given; // Since then.
  bool invents;          // This attempt fills in the keys itself, each above the last.
  int64_t last;
  int64_t above; // What `last` began as.
} invented_keys;

typedef struct key_range {
  int64_t lowest, highest;
} key_range;

// Starts an attempt.
void invented_keys_begin(invented_keys *k, int place);

// Looks at a row before it is stored, and fills in its key if that is our part.
void invented_keys_inspect(invented_keys *k, task *t, value *row);

// The same for rows that are to be stored together. Returns false if they must go one by one.
bool invented_keys_inspect_run(invented_keys *k, row_run rows);

// Looks once more at a row that is stored after later ones.
void invented_keys_inspect_again(invented_keys *k, const value *row);

// Call it once SQLite has stored `count` rows, of which `row` is the first.
void invented_keys_note(invented_keys *k, sqlite3 *db, const value *row, int64_t count);

// Where the keys lie that this attempt has invented. False if there are none.
bool invented_keys_range(const invented_keys *k, key_range *range);

// If given keys may lie in that range too, has the next attempt keep the two apart, and says so.
bool invented_keys_set_apart(invented_keys *k);

#endif
