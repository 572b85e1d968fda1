#include "indexing.h"

#ifndef RECORDS_TO_JUDGE_BY
#define RECORDS_TO_JUDGE_BY 5000
#endif
// With fewer still to come, there is little to gain.
#define FEWEST_RECORDS (2 * RECORDS_TO_JUDGE_BY)
// To fill an index anew takes all rows of the table, though each several times faster.
#define MOST_OLD_ROWS_PER_RECORD 2

// With more, the rows lie scattered over indexes that have outgrown the cache.
#define MOST_MISSES_PER_RECORD 0.125
#define CACHE_KIB (64 * 1024)
#define KIB 1024

#define TEMP_STORE_MEMORY 2
#define MOST_BYTES_SORTED_IN_MEMORY (256 * 1024 * 1024)

// How many are still to come: rather more, since bytes are read ahead. None from a pipe.
static int64_t expect_records(task *t, int64_t records) {
  int64_t bytes = shared_load(&t->bytes);
  int64_t bytes_left = shared_load(&t->total_bytes) - bytes;
  if (!bytes || bytes_left <= 0) return 0;
  return (int64_t)((double)records * (double)bytes_left / (double)bytes);
}

static bool is_better_late(const target *to, int64_t expected) {
  task *t = to->task;
  if (expected < FEWEST_RECORDS) return false;
  bool is_huge = shared_load(&t->total_bytes) > MOST_BYTES_SORTED_IN_MEMORY;
  if (is_huge && query_integer(t, "PRAGMA temp_store") == TEMP_STORE_MEMORY) return false;
  return !query_integer(t, "SELECT 1 FROM \"%w\".\"%w\" LIMIT 1 OFFSET %lld", to->schema, to->name,
                        (long long)(expected * MOST_OLD_ROWS_PER_RECORD));
}

static void raise_cache(indexing *x) {
  task *t = x->late.target->task;
  const char *schema = x->late.target->schema;
  // In pages, or if negative in KiB.
  int64_t size = query_integer(t, "PRAGMA \"%w\".cache_size", schema);
  int64_t page_size = query_integer(t, "PRAGMA \"%w\".page_size", schema);
  int64_t kib = size < 0 ? -size : size * page_size / KIB;
  // The temp database says 0 while it has the default, which could not be put back.
  if (!size || kib >= CACHE_KIB || !task_ok(t)) return;
  // Without white space, it compiles even after sqlite3_interrupt.
  const char *pragma =
      arena_format(&t->memory, "PRAGMA\"%w\".cache_size=%lld;", schema, (long long)size);
  if (!task_ok(t)) return;
  x->cache_pragma = pragma;
  query_run(t, "PRAGMA \"%w\".cache_size=%d", schema, -CACHE_KIB);
}

static void plan(indexing *x, inserter *in, int64_t records) {
  const target *to = x->late.target;
  x->planned_at = records;
  if (!late_indexes_count_others(&x->late)) return;
  if (to->exists && is_better_late(to, expect_records(to->task, records)))
    late_indexes_begin(&x->late, in);
  x->watches_cache = late_indexes_count_others(&x->late) > 0;
}

// Rows that come in the order of their indexes miss no page, and need no help.
static void watch_cache(indexing *x, int64_t records) {
  int misses = 0, unused;
  sqlite3_db_status(x->late.target->task->db, SQLITE_DBSTATUS_CACHE_MISS, &misses, &unused, false);
  double added = (double)(records - x->records);
  x->is_scattered = x->records && (double)misses - x->misses > added * MOST_MISSES_PER_RECORD;
  x->records = records;
  x->misses = misses;
  if (x->is_scattered) raise_cache(x);
}

void indexing_adapt(indexing *x, inserter *in, int64_t records) {
  if (records < RECORDS_TO_JUDGE_BY) return;
  // The estimate gets better as the input goes on.
  if (!x->late.aside.size && records >= 2 * x->planned_at) plan(x, in, records);
  if (x->watches_cache && !x->is_scattered) watch_cache(x, records);
}

// After a rollback the pragma has to load the schema, which a cancellation must not stop.
static void restore_cache(const indexing *x) {
  task *t = x->late.target->task;
  bool was_uninterruptible = t->uninterruptible;
  t->uninterruptible = true;
  sqlite3_exec(t->db, x->cache_pragma, NULL, NULL, NULL);
  t->uninterruptible = was_uninterruptible;
}

void indexing_end(indexing *x) {
  // First, because SQLite lets a sort take as much memory as the cache.
  if (x->cache_pragma) restore_cache(x);
  late_indexes_end(&x->late);
}
