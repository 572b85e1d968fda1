// VACUUM copies the entries of each index in their order, without computing them again, but finds
// each one's place by comparing. A collation that always puts the new entry last keeps the order.
#include "stand_ins.h"

#include "../io/files.h"
#include "../sql/query.h"

#define MAX_STAND_INS 1000
#define FORMAT_OFFSET 47 // In the header: the last byte of the schema format.
#define FORMAT_WITH_DESC 4
#define ADVICE "restore into a file that is not in WAL mode, or has the input's page size"

typedef struct collation {
  const char *name;
  int answer; // The result of every comparison of a stored entry with a new one.
} collation;

typedef struct function {
  const stand_ins *owner;
  const char *refusal;
} function;

static int compare(void *context, int a_size, const void *a, int b_size, const void *b) {
  (void)a_size;
  (void)a;
  (void)b_size;
  (void)b;
  return ((const collation *)context)->answer;
}

static void call(sqlite3_context *context, int argc, sqlite3_value **argv) {
  const function *f = sqlite3_user_data(context);
  if (f->owner->is_copying) sqlite3_result_error(context, f->refusal, -1);
  else if (argc) sqlite3_result_value(context, argv[0]);
}

static int add_collation(stand_ins *s, const char *name) {
  collation *added = arena_alloc(&s->source->memory, sizeof *added);
  if (!added) return SQLITE_NOMEM;
  *added = (collation){name, -1};
  buffer_push(&s->collations, added);
  if (s->collations.failed) return SQLITE_NOMEM;
  s->has_collations = true;
  return sqlite3_create_collation(s->source->db, name, SQLITE_UTF8, added, compare);
}

static int add_function(stand_ins *s, const char *name) {
  arena *memory = &s->source->memory;
  function *added = arena_alloc(memory, sizeof *added);
  if (!added) return SQLITE_NOMEM;
  added->owner = s;
  added->refusal = arena_format(memory, "a change of page size needs %s(); " ADVICE, name);
  s->has_functions = true;
  return sqlite3_create_function(s->source->db, name, -1, SQLITE_UTF8 | SQLITE_DETERMINISTIC, added,
                                 call, NULL, NULL);
}

// What follows `label` in the failure's message, up to any of `ends`. NULL if it is not there.
static const char *name_after(task *source, const char *label, const char *ends) {
  const char *name = strstr(source->failure.message, label);
  if (!name) return NULL;
  name += strlen(label);
  return arena_copy(&source->memory, name, strcspn(name, ends));
}

bool stand_ins_supply(stand_ins *s) {
  task *source = s->source;
  if (source->failure.code != FAIL_SQL || s->count++ >= MAX_STAND_INS) return false;
  const char *collation_name = name_after(source, "no such collation sequence: ", "");
  const char *function_name = name_after(source, " function: ", "(");
  if (!collation_name && !function_name) return false;
  failure_clear(&source->failure);
  int result = collation_name ? add_collation(s, collation_name) : add_function(s, function_name);
  return result == SQLITE_OK ? task_ok(source) : task_fail_sqlite(source, result);
}

// The old formats ignore DESC. The copy would not, so VACUUM would sort such an index anew.
static bool may_ignore_desc(task *source) {
  sqlite3_file *file = NULL;
  unsigned char format = 0;
  int result = sqlite3_file_control(source->db, "main", SQLITE_FCNTL_FILE_POINTER, &file);
  if (result == SQLITE_OK) result = file->pMethods->xRead(file, &format, 1, FORMAT_OFFSET);
  if (result != SQLITE_OK) return task_fail_sqlite(source, result);
  return format < FORMAT_WITH_DESC &&
         query_integer(source, "SELECT 1 FROM sqlite_schema WHERE type IN ('table', 'index') "
                               "AND sql GLOB '*[^A-Za-z_][Dd][Ee][Ss][Cc][^A-Za-z_]*'");
}

static bool is_indexed(task *source, const char *name, bool is_descending) {
  return query_integer(source,
                       "SELECT 1 FROM sqlite_schema t, pragma_index_list(t.name) i, "
                       "pragma_index_xinfo(i.name) c WHERE t.type = 'table' AND t.rootpage > 0 "
                       "AND c.coll = %Q COLLATE NOCASE AND c.\"desc\" = %d",
                       name, is_descending);
}

// SQLite turns a collation's answer around for a descending column, and does not say when.
static bool aim_collations(stand_ins *s) {
  task *source = s->source;
  for (size_t i = 0; i < buffer_count(&s->collations, collation *); i++) {
    collation *c = buffer_items(&s->collations, collation *)[i];
    bool ascends = is_indexed(source, c->name, false);
    bool descends = is_indexed(source, c->name, true);
    c->answer = descends ? 1 : -1;
    if (ascends && (descends || may_ignore_desc(source)))
      fail(&source->failure, FAIL_UNSUPPORTED,
           "a change of page size needs the collation %s; " ADVICE, c->name);
  }
  return task_ok(source);
}

bool stand_ins_vacuum_into(stand_ins *s, const char *path) {
  s->is_copying = true;
  while (aim_collations(s)) {
    if (query_run(s->source, "VACUUM INTO %Q", path)) break;
    if (!stand_ins_supply(s)) break;
    file_remove(path); // The next attempt needs a new file.
  }
  failure *f = &s->source->failure;
  if (f->code == FAIL_SQL && strstr(f->message, ADVICE)) f->code = FAIL_UNSUPPORTED;
  return task_ok(s->source);
}

void stand_ins_free(stand_ins *s) { buffer_free(&s->collations); }
