#include "unicode.h"

#include "../sql/query.h"
#include "functions.h"
#include "stored.h"

#define PURE (SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS)

typedef void sql_function(sqlite3_context *, int, sqlite3_value **);

static void free_state(void *context) {
  unicode_state *state = context;
  unicode_free_collations(state);
  sqlite3_free(state);
}

// SQLite calls this of any module whose name a query uses as a table's.
static int refuse_table(sqlite3 *db, void *state, int argc, const char *const *argv,
                        sqlite3_vtab **table, char **error) {
  (void)db;
  (void)state;
  (void)argc;
  (void)argv;
  (void)table;
  *error = sqlite3_mprintf("impexp_unicode is not a table");
  return SQLITE_ERROR;
}

// A module owns the state: unlike a function, no application will replace it.
static unicode_state *new_state(task *t, const icu_library *icu) {
  static const sqlite3_module owner = {.xConnect = refuse_table};
  unicode_state *state = sqlite3_malloc(sizeof *state);
  if (!state) return NULL;
  *state = (unicode_state){.icu = icu};
  int result = sqlite3_create_module_v2(t->db, "impexp_unicode", &owner, state, free_state);
  return result == SQLITE_OK ? state : NULL;
}

static void define(task *t, unicode_state *state, const char *name, int argc, int flags,
                   sql_function *function) {
  if (!task_ok(t)) return;
  int result = sqlite3_create_function(t->db, name, argc, flags, state, function, NULL, NULL);
  if (result == SQLITE_BUSY)
    fail(&t->failure, FAIL_BUSY,
         "Unicode cannot be turned on while a statement is running on the connection");
  else if (result != SQLITE_OK) task_fail_sqlite(t, result);
}

static void define_functions(task *t, unicode_state *state) {
  if (state->has_case_functions) return;
  for (int argc = 1; argc <= 2; argc++) {
    define(t, state, "upper", argc, PURE, unicode_upper);
    define(t, state, "lower", argc, PURE, unicode_lower);
    define(t, state, "icu_load_collation", argc + 1, SQLITE_UTF8 | SQLITE_DIRECTONLY,
           unicode_load_collation);
  }
  // An application's own REGEXP has another syntax, on which its queries and indexes rely.
  if (state->icu->has_regex && !unicode_compiles(t->db, "SELECT 'a' REGEXP 'a'")) {
    define(t, state, "regexp", 2, PURE, unicode_regexp);
    state->has_our_regexp = true;
  }
  state->has_case_functions = task_ok(t);
}

// Replacing LIKE also stops SQLite from answering it with an index, which is in ASCII's order.
static void define_like(task *t, unicode_state *state) {
  // Under PRAGMA case_sensitive_like nothing is folded, which is right in every script.
  if (!query_integer(t, "SELECT 'a' LIKE 'A'")) return;
  bool is_ours =
      state->like_is_on && query_integer(t, "SELECT char(196) LIKE char(228)"); // Ä and ä
  if (is_ours) return;
  state->like_is_on = false;
  state->like_skips_blobs = !query_integer(t, "SELECT CAST('a' AS BLOB) LIKE 'a'");
  define(t, state, "like", 2, PURE, unicode_like);
  define(t, state, "like", 3, PURE, unicode_like);
}

// Android notes in each database the locale that its indexes were built in.
static const char *android_locale(task *t) {
  if (!unicode_compiles(t->db, "SELECT locale FROM main.android_metadata")) return NULL;
  return query_text(t, "SELECT locale FROM main.android_metadata");
}

static void define_collations(task *t, unicode_state *state) {
  const char *locale = android_locale(t);
  if (!task_ok(t)) return;
  int result = unicode_add_android_collations(t->db, state, locale);
  if (result == SQLITE_NOMEM) fail_memory(&t->failure);
  else if (result != SQLITE_OK)
    fail(&t->failure, FAIL_UNSUPPORTED, "ICU has no collation for the locale %s",
         locale ? locale : "of this process");
}

static void turn_on(task *t, unicode_state *state) {
  define_functions(t, state);
  define_like(t, state);
  define_collations(t, state);
  if (!task_ok(t)) return;
  bool was_on = state->is_on;
  bool like_was_on = state->like_is_on;
  state->is_on = state->like_is_on = true;
  if (stored_results_agree(t, state->has_our_regexp)) return;
  state->is_on = was_on;
  state->like_is_on = like_was_on;
}

bool unicode_turn_on(connection *c, failure *f) {
  const icu_library *icu = icu_find();
  if (!icu->is_found)
    return fail(f, FAIL_UNSUPPORTED, "Unicode needs ICU, and none was found; looked %s",
                icu->searched);
  task t = {.db = c->db};
  limits saved = limits_raise(c->db, LIMITS_FOR_COPY);
  if (!c->unicode) c->unicode = new_state(&t, icu);
  if (c->unicode) turn_on(&t, c->unicode);
  else fail_memory(&t.failure);
  limits_restore(c->db, &saved);
  if (!task_ok(&t)) fail_with(f, &t.failure);
  task_free(&t);
  return !f->code;
}
