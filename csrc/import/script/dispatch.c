#include "dispatch.h"

#include "checks.h"
#include "collations.h"
#include "execute.h"
#include "internal.h"
#include "postponed.h"
#include "pragmas.h"
#include "record.h"
#include "replacing.h"
#include "savepoints.h"
#include "virtual.h"

static bool reads_database(const statement *parsed) {
  for (token t = parsed->first; t.kind != TOKEN_END; t = token_after(t))
    if (token_is(t, "SELECT") || token_is(t, "LAST_INSERT_ROWID") || token_is(t, "CHANGES"))
      return true;
  return false;
}

// Whether the statement comes out the same before or after rows that are held back.
static bool is_blind_to_rows(const statement *parsed) {
  token first = parsed->first;
  if (token_is(first, "COMMIT") || token_is(first, "END") || token_is(first, "RELEASE"))
    return true;
  bool is_definition = token_is(first, "CREATE") && parsed->verb != VERB_CREATE_TRIGGER;
  if (!is_definition && parsed->verb != VERB_INSERT) return false;
  return parsed->verb == VERB_CREATE_VIEW ||
         (!token_is_internal(parsed->table) && !reads_database(parsed));
}

static void prepare_keys(script *s, const statement *parsed, const value *record) {
  bool is_blind = s->keys.is_on && is_blind_to_rows(parsed);
  if (!is_blind) keys_settle(&s->keys);
  s->line = record->integer;
  s->holdable = is_blind && parsed->verb == VERB_INSERT ? record : NULL;
  if (parsed->verb == VERB_INSERT || parsed->verb == VERB_CHANGE) return;
  const char *sql = parsed->first.start;
  bool renames = token_is(parsed->first, "ALTER") && token_find(sql, "RENAME").kind != TOKEN_END;
  if (renames) keys_resume_if_sound(&s->keys);
  // An attached database may bring deferred keys of its own.
  if (token_is(parsed->first, "ATTACH") || sqlite3_strlike("%initially%deferred%", sql, 0) == 0)
    s->keys.may_defer = true;
}

static void run(script *s, const statement *parsed) {
  if (script_handle_internal(s, parsed)) return;
  if (collations_handle_definition(s, parsed)) return;
  if (script_execute(s, parsed)) script_note_virtual(s, parsed);
  else script_recover_virtual(s, parsed);
}

static void dispatch(script *s, const statement *parsed, bool replaces) {
  if (!script_check_reach(s, parsed)) return;
  if (token_is(parsed->first, "EXPLAIN")) return;
  if (script_handle_savepoint(s, parsed->first)) return;
  if (!script_check_detached(s, parsed)) return;
  if (script_handle_pragma(s, parsed->first)) return;
  if (script_handle_postponed(s, parsed->first)) return;
  if (replaces) script_run_replacing(s, parsed, run);
  else run(s, parsed);
}

void script_dispatch(script *s, const statement *parsed, const value *record) {
  prepare_keys(s, parsed, record);
  bool replaces = s->options.drops_existing || (record->flags & RECORD_REPLACES);
  if (task_ok(s->task)) dispatch(s, parsed, replaces);
}
