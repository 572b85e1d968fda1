#include "pragmas.h"

#include "like.h"
#include "postponed.h"
#include "savepoints.h"
#include "virtual.h"

typedef enum pragma_kind {
  PRAGMA_IN_PLACE,
  PRAGMA_WRITES,    // Changes the database, so it runs inside the transaction.
  PRAGMA_SETTING,   // Acts in place and stays, but is set back if the import fails.
  PRAGMA_POSTPONED, // Fails in a transaction, would make it unsafe, or shapes only result rows.
} pragma_kind;

static const struct {
  const char *name;
  pragma_kind kind;
} pragmas[] = {
    {"APPLICATION_ID", PRAGMA_WRITES},
    {"DEFAULT_CACHE_SIZE", PRAGMA_WRITES},
    {"INCREMENTAL_VACUUM", PRAGMA_WRITES},
    {"OPTIMIZE", PRAGMA_WRITES},
    {"SCHEMA_VERSION", PRAGMA_WRITES},
    {"USER_VERSION", PRAGMA_WRITES},

    {"ANALYSIS_LIMIT", PRAGMA_SETTING},
    {"AUTO_VACUUM", PRAGMA_SETTING},
    {"AUTOMATIC_INDEX", PRAGMA_SETTING},
    {"BUSY_TIMEOUT", PRAGMA_SETTING},
    {"CACHE_SIZE", PRAGMA_SETTING},
    {"CACHE_SPILL", PRAGMA_SETTING},
    {"CELL_SIZE_CHECK", PRAGMA_SETTING},
    {"CHECKPOINT_FULLFSYNC", PRAGMA_SETTING},
    {"FULLFSYNC", PRAGMA_SETTING},
    {"IGNORE_CHECK_CONSTRAINTS", PRAGMA_SETTING},
    {"JOURNAL_SIZE_LIMIT", PRAGMA_SETTING},
    {"LEGACY_ALTER_TABLE", PRAGMA_SETTING},
    {"MAX_PAGE_COUNT", PRAGMA_SETTING},
    {"MMAP_SIZE", PRAGMA_SETTING},
    {"READ_UNCOMMITTED", PRAGMA_SETTING},
    {"RECURSIVE_TRIGGERS", PRAGMA_SETTING},
    {"REVERSE_UNORDERED_SELECTS", PRAGMA_SETTING},
    {"SECURE_DELETE", PRAGMA_SETTING},
    {"THREADS", PRAGMA_SETTING},
    {"TRUSTED_SCHEMA", PRAGMA_SETTING},
    {"WAL_AUTOCHECKPOINT", PRAGMA_SETTING},

    {"COUNT_CHANGES", PRAGMA_POSTPONED},
    {"EMPTY_RESULT_CALLBACKS", PRAGMA_POSTPONED},
    {"FULL_COLUMN_NAMES", PRAGMA_POSTPONED},
    {"JOURNAL_MODE", PRAGMA_POSTPONED},
    {"LOCKING_MODE", PRAGMA_POSTPONED},
    {"QUERY_ONLY", PRAGMA_POSTPONED},
    {"SHORT_COLUMN_NAMES", PRAGMA_POSTPONED},
    {"SYNCHRONOUS", PRAGMA_POSTPONED},
    {"TEMP_STORE", PRAGMA_POSTPONED},
    {"WAL_CHECKPOINT", PRAGMA_POSTPONED},
};

typedef struct pragma {
  const char *sql;
  token schema, name;
  bool is_set;
  token setting;
} pragma;

// A setting as it was before the script changed it.
typedef struct old_setting {
  const char *name, *value; // The name is SQL, with any schema.
} old_setting;

static pragma_kind kind_of(token name) {
  for (size_t i = 0; i < COUNT_OF(pragmas); i++)
    if (token_names(name, pragmas[i].name)) return pragmas[i].kind;
  return PRAGMA_IN_PLACE;
}

static bool means_on(token setting) {
  if (token_is(setting, "+")) setting = token_after(setting);
  const char *p = setting.start + (setting.kind == TOKEN_QUOTED);
  while (*p == '0') p++;
  return is_digit(*p) || token_names(setting, "ON") || token_names(setting, "YES") ||
         token_names(setting, "TRUE");
}

static void remember_setting(script *s, const pragma *p) {
  task *t = s->task;
  const char *start = p->schema.kind == TOKEN_END ? p->name.start : p->schema.start;
  old_setting old = {arena_copy(&t->memory, start, (size_t)(p->name.end - start)), NULL};
  old.value = query_text(t, "PRAGMA %s", old.name);
  // SQLite reports FAST as 2, but takes 2 for ON.
  if (old.value && token_names(p->name, "SECURE_DELETE") && !strcmp(old.value, "2"))
    old.value = "FAST";
  if (old.value) buffer_push(&s->old_settings, old);
  t->memory.failed |= s->old_settings.failed;
}

void script_restore_settings(script *s) {
  for (size_t i = buffer_count(&s->old_settings, old_setting); i-- > 0;) {
    const old_setting *old = buffer_items(&s->old_settings, old_setting) + i;
    char *sql = sqlite3_mprintf("PRAGMA %s=%s", old->name, old->value);
    if (sql) sqlite3_exec(s->task->db, sql, NULL, NULL, NULL);
    sqlite3_free(sql);
  }
}

static void check_encoding(script *s, token setting) {
  const char *wanted = token_text(&s->task->memory, setting);
  const char *actual = query_text(s->task, "PRAGMA encoding");
  if (actual && sqlite3_strnicmp(actual, wanted, (int)strlen(wanted)))
    task_warn(s->task, "ENCODING_KEPT", s->line,
              "the database is not new, so it stays %s instead of %s", actual, wanted);
}

static void set_deferring(script *s, const pragma *p) {
  if (script_open_transaction(s) && !keys_set_deferring(&s->keys, means_on(p->setting)))
    task_warn(s->task, "NOT_RUN", s->line,
              "this would make SQLite forget pending violations of foreign keys: %s", p->sql);
}

// Returns whether it is one of those that must not reach SQLite as they stand.
static bool set_in_our_way(script *s, const pragma *p) {
  if (token_names(p->name, "FOREIGN_KEYS")) keys_set(&s->keys, means_on(p->setting));
  else if (token_names(p->name, "DEFER_FOREIGN_KEYS")) set_deferring(s, p);
  else if (token_names(p->name, "CASE_SENSITIVE_LIKE")) script_set_like(s, means_on(p->setting));
  else return false;
  return true;
}

// Whether it may outlast a failed import, as the encoding and the page size of a new database do.
static bool may_outlast_failure(const pragma *p, pragma_kind kind) {
  if (!p->is_set || token_names(p->name, "WRITABLE_SCHEMA")) return false;
  if (kind == PRAGMA_SETTING) return token_names(p->name, "AUTO_VACUUM");
  return kind == PRAGMA_IN_PLACE;
}

bool script_handle_pragma(script *s, token first) {
  if (!token_is(first, "PRAGMA")) return false;
  pragma p = {.sql = first.start, .setting = token_after(first)};
  p.name = token_qualified_name(&p.setting, &p.schema);
  p.is_set = token_accept(&p.setting, "=") || token_accept(&p.setting, "(");
  pragma_kind kind = kind_of(p.name);
  if (p.is_set && set_in_our_way(s, &p)) return true;
  if (kind == PRAGMA_WRITES) return false;
  // The next VACUUM applies these two, so they must not overtake one that is postponed.
  if (s->after.has_vacuum &&
      (token_names(p.name, "PAGE_SIZE") || token_names(p.name, "AUTO_VACUUM")))
    kind = PRAGMA_POSTPONED;

  if (s->options.is_gzip && may_outlast_failure(&p, kind)) {
    fail(&s->task->failure, FAIL_COMPRESSED, "gzip must be unpacked first for this pragma");
    return true;
  }
  if (kind == PRAGMA_SETTING && p.is_set) remember_setting(s, &p);
  if (kind == PRAGMA_POSTPONED) script_postpone(s, p.sql);
  else query_run(s->task, "%s", p.sql);
  if (!p.is_set) return true;
  if (token_names(p.name, "ENCODING")) check_encoding(s, p.setting);
  if (token_names(p.name, "QUERY_ONLY")) s->after.is_query_only = means_on(p.setting);
  if (token_names(p.name, "WRITABLE_SCHEMA") && !means_on(p.setting)) script_declare_virtual(s);
  return true;
}
