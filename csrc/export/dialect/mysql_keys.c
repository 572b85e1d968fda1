// InnoDB indexes at most 3,072 bytes of a key, and no column that lacks a length.
#include "mysql_keys.h"

#define KEY_BYTES 3072
#define FIXED_BYTES 32   // The most that a number or a date takes.
#define POINTER_BYTES 41 // What stays in the row of a long value, at most.
#define USUAL_LENGTH 255
#define CHARACTER_BYTES 4                     // In utf8mb4, at most.
#define LENGTH_BYTES 2                        // Before a string that has a length.
#define OTHER_BYTES 12                        // What any other column is taken to add to a row.
#define MAX_INLINE_BYTES (255 + LENGTH_BYTES) // A longer string can move off the page.
#define ROW_BYTES 60000                       // Of 65,535, for all columns with a length.
#define INLINE_ROW_BYTES 7000                 // Of 8,126, for those too short to move off the page.

static bool is_string(const column *c) { return class_is_string(c->type.class); }

// The bytes for each unit of a string's length.
static int unit(const column *c) { return c->type.class == CLASS_TEXT ? CHARACTER_BYTES : 1; }

// How many bytes of the key each of its strings may take.
static int share_of(key *k) {
  int strings = 0;
  FOR_EACH_PART (p, k) strings += is_string(p->column);
  return (KEY_BYTES - (k->count - strings) * FIXED_BYTES) / (strings ? strings : 1);
}

// Gives the key's strings a length that fits their share of it, where their values allow that.
static void bound_columns(transfer *x, const table *t, key *k) {
  FOR_EACH_PART (p, k) {
    column *c = p->column;
    int most = share_of(k) / unit(c);
    int64_t longest = c->type.class == CLASS_TEXT ? c->profile.characters : c->profile.bytes;
    c->is_in_key = true;
    bool fits_already = c->type.size && c->type.size <= most;
    if (!is_string(c) || fits_already || longest > most) continue;
    bool takes_usual = !c->type.size && longest <= USUAL_LENGTH && most > USUAL_LENGTH;
    c->type.size = takes_usual ? USUAL_LENGTH : most;
    task_warn(x->task, "KEY_CHANGED", 0, "%s.%s is limited to a length of %d, as a key needs one",
              t->name, c->name, c->type.size);
  }
}

// Returns whether any part is shortened.
static bool set_prefixes(key *k) {
  int64_t bytes = 0;
  FOR_EACH_PART (p, k) {
    const column *c = p->column;
    if (!is_string(c)) bytes += FIXED_BYTES;
    else if (c->type.size) bytes += c->type.size * unit(c);
    else bytes += KEY_BYTES + 1; // Without a length it never fits.
  }
  if (bytes <= KEY_BYTES) return false;
  FOR_EACH_PART (p, k) {
    const column *c = p->column;
    int most = share_of(k) / unit(c);
    if (is_string(c) && (!c->type.size || c->type.size > most))
      p->prefix = !k->is_unique && most > USUAL_LENGTH ? USUAL_LENGTH : most;
  }
  return true;
}

static bool fits_row(const table *t) {
  int64_t bytes = 0;
  int64_t inline_bytes = 0;
  FOR_EACH_COLUMN (c, t) {
    int own = is_string(c) && c->type.size ? c->type.size * unit(c) + LENGTH_BYTES : OTHER_BYTES;
    bytes += own;
    bool can_move = is_string(c) && (!c->type.size || own > MAX_INLINE_BYTES);
    inline_bytes += can_move ? POINTER_BYTES : own;
  }
  return bytes <= ROW_BYTES && inline_bytes <= INLINE_ROW_BYTES;
}

// Takes the lengths off the columns that need none, if together they exceed a row.
static void fit_row(transfer *x, table *t) {
  int widened = 0;
  if (fits_row(t)) return;
  FOR_EACH_COLUMN (c, t) {
    if (!is_string(c) || c->is_in_key || !c->type.size) continue;
    c->type.size = 0;
    widened++;
  }
  if (widened)
    task_warn(x->task, "TYPE_WIDENED", 0,
              "%d columns of %s lose their length, to fit a row of MySQL", widened, t->name);
  t->is_too_wide = !fits_row(t);
  if (t->is_too_wide)
    task_warn(x->task, "LARGE_ROW", 0,
              "%s has so many columns that the script turns innodb_strict_mode off; a row may "
              "still exceed 8,126 bytes, which MySQL refuses",
              t->name);
}

// InnoDB refuses SET DEFAULT, and SET NULL for a column that cannot be NULL.
static void fit_action(transfer *x, const table *t, reference *r, const char **action) {
  bool is_refused = !strcmp(*action, "SET DEFAULT");
  if (!strcmp(*action, "SET NULL"))
    FOR_EACH_PART (p, &r->own) is_refused |= p->column->is_required || p->column->key_position;
  if (!is_refused) return;
  model_leave_out(x, transfer_format(x, "%s in %s", *action, key_describe(x, t, &r->own)), NULL);
  *action = "NO ACTION";
}

void mysql_fit_keys(transfer *x, table *t) {
  for (key *k = t->keys; k; k = k->next)
    if (k->is_unique) bound_columns(x, t, k);
  for (reference *r = t->references; r; r = r->next)
    if (r->target) bound_columns(x, t, &r->own);
  fit_row(x, t);
  for (key *k = t->keys; k; k = k->next)
    if (set_prefixes(k) && k->is_unique)
      task_warn(x->task, "KEY_CHANGED", 0, "%s compares only the start of its long values",
                key_describe(x, t, k));
  for (reference *r = t->references; r; r = r->next) {
    set_prefixes(&r->own);
    fit_action(x, t, r, &r->on_delete);
    fit_action(x, t, r, &r->on_update);
    if (r->is_deferred)
      model_leave_out(x, transfer_format(x, "DEFERRED in %s", key_describe(x, t, &r->own)), NULL);
  }
}
