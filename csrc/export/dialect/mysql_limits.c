// The names that InnoDB keeps for itself, and its limit on the keys of a table.
#include "mysql_limits.h"

#define MAX_KEYS 64
#define HIDDEN_INDEX "GEN_CLUST_INDEX"
#define DOCUMENT_ID "FTS_DOC_ID"

static const char *column_fault(const table *t, const column *c) {
  static const char *const hidden[] = {"DB_ROW_ID", "DB_TRX_ID", "DB_ROLL_PTR"};
  for (size_t i = 0; i < COUNT_OF(hidden); i++)
    if (!sqlite3_stricmp(c->name, hidden[i])) return "InnoDB has a hidden column of that name";
  if (sqlite3_stricmp(c->name, DOCUMENT_ID)) return NULL;
  bool is_required = c->is_required || c == t->identity;
  if (!strcmp(c->name, DOCUMENT_ID) && c->type.class == CLASS_INTEGER && is_required) return NULL;
  return "InnoDB allows it only in capitals, and for an INTEGER NOT NULL";
}

// The server names a key that has no name after its first column.
static void check_key_name(transfer *x, const table *t, const key *k) {
  const char *name = k->name ? k->name : k->parts[0].column->name;
  if (!k->is_primary && !sqlite3_stricmp(name, HIDDEN_INDEX))
    fail(&x->task->failure, FAIL_UNSUPPORTED,
         "MySQL cannot take %.400s: InnoDB has a hidden index named \"%s\"", key_describe(x, t, k),
         name);
}

static bool starts_with(const key *k, const key *start) {
  if (k->is_dropped || k->count < start->count) return false;
  for (int i = 0; i < start->count; i++)
    if (k->parts[i].column != start->parts[i].column || k->parts[i].prefix) return false;
  return true;
}

// The server makes an index for a foreign key unless another serves. Equal ones share the first's.
static bool needs_index(const table *t, const reference *r) {
  for (const key *k = t->keys; k; k = k->next)
    if (starts_with(k, &r->own)) return false;
  bool is_earlier = true;
  for (const reference *other = t->references; other; other = other->next) {
    if (other == r) is_earlier = false;
    bool prevails = is_earlier || other->own.count > r->own.count;
    if (prevails && starts_with(&other->own, &r->own)) return false;
  }
  return true;
}

void mysql_check_limits(transfer *x, const table *t) {
  FOR_EACH_COLUMN (c, t) {
    const char *fault = column_fault(t, c);
    if (fault)
      fail(&x->task->failure, FAIL_UNSUPPORTED,
           "MySQL cannot take the name of the column \"%s\" in %.400s: %s", c->name, t->name,
           fault);
  }
  int keys = 0;
  for (const key *k = t->keys; k; k = k->next) {
    if (k->is_dropped) continue;
    check_key_name(x, t, k);
    keys++;
  }
  for (const reference *r = t->references; r; r = r->next) {
    if (r->own.is_dropped || !needs_index(t, r)) continue;
    check_key_name(x, t, &r->own);
    keys++;
  }
  if (keys > MAX_KEYS)
    fail(&x->task->failure, FAIL_UNSUPPORTED,
         "MySQL takes at most %d keys, and %.400s has %d, with those that its foreign keys need",
         MAX_KEYS, t->name, keys);
}
