// REGEXP. As in SQLite's ICU extension, the pattern must match the whole text.
#include "../base/clock.h"
#include "../sql/module.h"
#include "functions.h"

#define MAX_MILLISECONDS 1000
#define PATTERN_ARGUMENT 0

static void close_regex(void *regex) { icu_find()->regex.uregex_close(regex); }

// ICU calls this every few thousand steps, so most matches never read the clock.
static int8_t may_go_on(const void *context, int32_t steps) {
  (void)steps;
  int64_t *deadline = (int64_t *)context;
  int64_t now = clock_milliseconds();
  if (!*deadline) *deadline = now + MAX_MILLISECONDS;
  return now < *deadline;
}

// The size comes second: until a BLOB is converted, SQLite gives that of its bytes.
static const uint16_t *read_utf16(sqlite3_value *from, int32_t *units) {
  const uint16_t *text = sqlite3_value_text16(from);
  *units = sqlite3_value_bytes16(from) / (int)sizeof(uint16_t);
  return text;
}

// NULL after an error.
static icu_regex *compile(sqlite3_context *context, const icu_regex_api *api, sqlite3_value *from) {
  static const uint16_t empty_group[] = {'(', ')'}; // ICU refuses an empty pattern.
  int32_t units;
  const uint16_t *pattern = read_utf16(from, &units);
  icu_status status = pattern ? 0 : ICU_NO_MEMORY;
  icu_regex *regex = units ? api->uregex_open(pattern, units, 0, NULL, &status)
                           : api->uregex_open(empty_group, COUNT_OF(empty_group), 0, NULL, &status);
  if (!icu_failed(status)) return regex;
  unicode_refuse_status(context, "the REGEXP pattern is not valid", status);
  return NULL;
}

// The regex keeps pointers to the text and the deadline, but each match sets both anew.
static void match(sqlite3_context *context, const icu_regex_api *api, icu_regex *regex,
                  sqlite3_value *from) {
  int64_t deadline = 0;
  int32_t units;
  const uint16_t *text = read_utf16(from, &units);
  icu_status status = text ? 0 : ICU_NO_MEMORY;
  api->uregex_setText(regex, text, units, &status);
  api->uregex_setMatchCallback(regex, may_go_on, &deadline, &status);
  bool is_match = api->uregex_matches(regex, 0, &status);
  if (status == ICU_REGEX_STOPPED)
    module_raise(context, "REGEXP took more than %d ms on one value", MAX_MILLISECONDS);
  else if (icu_failed(status)) unicode_refuse_status(context, "REGEXP failed", status);
  else sqlite3_result_int(context, is_match);
}

void unicode_regexp(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  const unicode_state *state = sqlite3_user_data(context);
  const icu_regex_api *api = &state->icu->regex;
  if (!state->is_on) {
    module_raise(context, "REGEXP needs Unicode, which could not be turned on");
    return;
  }
  if (sqlite3_value_type(argv[0]) == SQLITE_NULL || sqlite3_value_type(argv[1]) == SQLITE_NULL)
    return;
  icu_regex *kept = sqlite3_get_auxdata(context, PATTERN_ARGUMENT);
  icu_regex *regex = kept ? kept : compile(context, api, argv[PATTERN_ARGUMENT]);
  if (!regex) return;
  match(context, api, regex, argv[1]);
  if (!kept) sqlite3_set_auxdata(context, PATTERN_ARGUMENT, regex, close_regex);
}
