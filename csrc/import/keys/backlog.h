// Records that are held back until their parents may be there.
#ifndef IMPEXP_IMPORT_KEYS_BACKLOG_H
#define IMPEXP_IMPORT_KEYS_BACKLOG_H

#include "../feed.h"
#include "ledger.h"

// Zero it and set `ledger`.
typedef struct backlog {
  ledger *ledger;
  int64_t count;
} backlog;

// Keeps a copy of a record, laid out as feed.h describes, under its position in the input.
void backlog_add(backlog *b, int64_t number, const value *record);

// Returns whether the record is dealt with, and so leaves the backlog.
typedef bool (*backlog_visitor)(void *context, const value *record);

// Offers each record once, until the task fails. Returns whether any left.
bool backlog_visit(backlog *b, bool backwards, backlog_visitor visit, void *context);

#endif
