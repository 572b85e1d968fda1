// icu_load_collation(), and Android's two collations.
#include "../sql/module.h"
#include "functions.h"

enum { STRENGTH_OF_LOCALE = -1, STRENGTH_PRIMARY = 0 };

// With the values of UCollationStrength.
static const struct {
  const char *name;
  int value;
} strengths[] = {{"PRIMARY", STRENGTH_PRIMARY},
                 {"SECONDARY", 1},
                 {"TERTIARY", 2},
                 {"DEFAULT", 2},
                 {"QUATERNARY", 3},
                 {"QUARTERNARY", 3}, // As SQLite's ICU extension spells it.
                 {"IDENTICAL", 15}};

typedef struct loaded_collation {
  const icu_text_api *api;
  icu_collator *collator;
  char *definition; // Its name, locale and strength, by which a repeated call is recognised.
  struct loaded_collation *next;
} loaded_collation;

static int compare(void *context, int a_size, const void *a, int b_size, const void *b) {
  const loaded_collation *c = context;
  icu_status status = 0;
  return c->api->ucol_strcollUTF8(c->collator, a_size ? a : "", a_size, b_size ? b : "", b_size,
                                  &status);
}

static void free_collation(loaded_collation *c) {
  if (c->collator) c->api->ucol_close(c->collator);
  sqlite3_free(c->definition);
  sqlite3_free(c);
}

void unicode_free_collations(unicode_state *state) {
  while (state->collations) {
    loaded_collation *c = state->collations;
    state->collations = c->next;
    free_collation(c);
  }
}

static bool is_loaded(const unicode_state *state, const char *definition) {
  for (const loaded_collation *c = state->collations; c; c = c->next)
    if (!sqlite3_stricmp(c->definition, definition)) return true;
  return false;
}

// Returns SQLITE_ERROR if ICU refuses the locale, and SQLITE_BUSY if the name is taken.
static int add(sqlite3 *db, unicode_state *state, const char *name, const char *locale,
               int strength) {
  loaded_collation *c = sqlite3_malloc(sizeof *c);
  if (!c) return SQLITE_NOMEM;
  *c = (loaded_collation){.api = &state->icu->text, .next = state->collations};
  c->definition = sqlite3_mprintf("%Q %Q %d", name, locale, strength);
  if (c->definition && is_loaded(state, c->definition)) {
    free_collation(c);
    return SQLITE_OK;
  }
  icu_status status = c->definition ? 0 : ICU_NO_MEMORY;
  c->collator = c->api->ucol_open(locale, &status);
  int result = status == ICU_NO_MEMORY ? SQLITE_NOMEM : SQLITE_ERROR;
  if (!icu_failed(status)) {
    if (strength != STRENGTH_OF_LOCALE) c->api->ucol_setStrength(c->collator, strength);
    result = sqlite3_create_collation(db, name, SQLITE_UTF8, c, compare);
  }
  if (result == SQLITE_OK) state->collations = c;
  else free_collation(c);
  return result;
}

int unicode_add_android_collations(sqlite3 *db, unicode_state *state, const char *locale) {
  int result = SQLITE_OK;
  if (!unicode_compiles(db, "SELECT 'a' < 'b' COLLATE UNICODE"))
    result = add(db, state, "UNICODE", "", STRENGTH_OF_LOCALE);
  if (result == SQLITE_OK && !unicode_compiles(db, "SELECT 'a' < 'b' COLLATE LOCALIZED"))
    result = add(db, state, "LOCALIZED", locale, STRENGTH_PRIMARY);
  return result;
}

static bool read_strength(sqlite3_context *context, sqlite3_value *from, int *strength) {
  const char *name = (const char *)sqlite3_value_text(from);
  for (size_t i = 0; name && i < COUNT_OF(strengths); i++) {
    *strength = strengths[i].value;
    if (!sqlite3_stricmp(name, strengths[i].name)) return true;
  }
  module_raise(context,
               "icu_load_collation: the strength must be PRIMARY, SECONDARY, TERTIARY, "
               "QUATERNARY or IDENTICAL, not %Q",
               name);
  return false;
}

void unicode_load_collation(sqlite3_context *context, int argc, sqlite3_value **argv) {
  const char *locale = (const char *)sqlite3_value_text(argv[0]);
  const char *name = (const char *)sqlite3_value_text(argv[1]);
  int strength = STRENGTH_OF_LOCALE;
  if (!locale || !name || !*name) {
    module_raise(context, "icu_load_collation needs a locale and a name");
    return;
  }
  if (argc == 3 && !read_strength(context, argv[2], &strength)) return;
  sqlite3 *db = sqlite3_context_db_handle(context);
  int result = add(db, sqlite3_user_data(context), name, locale, strength);
  if (result == SQLITE_NOMEM) sqlite3_result_error_nomem(context);
  else if (result == SQLITE_BUSY)
    module_raise(context, "icu_load_collation: another collation is named %Q already", name);
  else if (result != SQLITE_OK)
    module_raise(context, "icu_load_collation: ICU cannot use the locale %Q", locale);
}
