#include "group.h"

bool group_begin(group *g) {
  if (!transaction_begin(&g->transaction)) return false;
  if (g->has_keys) return true;
  g->keys = (keys){.attempts = g->attempts, .transaction = &g->transaction};
  keys_begin(&g->keys);
  g->has_keys = true;
  return true;
}

void group_end(group *g) {
  transaction_end(&g->transaction);
  if (g->has_keys) keys_end(&g->keys);
}
