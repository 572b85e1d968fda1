#include "keys.h"

#include <assert.h>

#include "../../sql/needs.h"

#include "dialect.h"
#include "instant.h"
#include "moment.h"
#include "types.h"

static bool types_match(column_type a, column_type b) {
  return a.class == b.class &&
         (a.class != CLASS_DECIMAL || (a.size == b.size && a.scale == b.scale));
}

// Returns whether the column changed.
static bool adopt_type(transfer *x, const table *t, column *own, const column *target) {
  column_type type = target->type;
  if (type.class == CLASS_TEXT) type.size = 0;
  // Digits are counted only for a column that is declared with them.
  bool is_known = type.class != CLASS_DECIMAL || own->wanted.class == CLASS_DECIMAL;
  if (own == t->identity || types_match(own->type, type)) return false;
  // The key that it refers to would have the same numbers as text.
  if (own->date_unit != DATES_KEEP && !class_is_moment(type.class)) return false;
  if (!is_known || own->profile.refusal || !type_holds(type, &own->profile)) return false;
  if (own->type.scale > type.scale && class_is_moment(type.class)) type.scale = own->type.scale;
  own->type = type;
  if (own->wanted.class != CLASS_UNDECLARED || type_converts(type, &own->profile))
    task_warn(x->task, "TYPE_WIDENED", 0, "%s.%s takes the type of the key that it refers to",
              t->name, own->name);
  return true;
}

void keys_match_types(transfer *x) {
  // A column that changes may itself be referred to. One with two parents might never settle.
  enum { MAX_ROUNDS = 4 };
  bool changed = true;
  for (int round = 0; changed && round < MAX_ROUNDS; round++) {
    changed = false;
    FOR_EACH_TABLE (t, x)
      for (reference *r = t->references; r; r = r->next)
        for (int i = 0; r->target && i < r->own.count; i++)
          changed |= adopt_type(x, t, r->own.parts[i].column, r->target->parts[i].column);
  }
}

// The microseconds of each date in a column whose numbers become dates, also of those in text.
static const char *converted_comparison(transfer *x, const column *c) {
  const char *of_text =
      transfer_format(x,
                      "strftime('%%s', substr(\"%w\", 1, 19)) * %lld + "
                      "CAST(round(CAST(substr(\"%w\", 20) AS REAL) * %lld) AS INTEGER)",
                      c->name, MICROSECONDS_PER_SECOND, c->name, MICROSECONDS_PER_SECOND);
  return transfer_format(x, "CASE typeof(\"%w\") WHEN 'text' THEN %s ELSE %s END", c->name, of_text,
                         instant_sql(x, c));
}

// How the server compares the part, in SQLite's SQL. NULL if it tells apart all that SQLite does.
static const char *comparison(transfer *x, const key_part *p) {
  const column *c = p->column;
  column_class class = c->type.class;
  unsigned types = c->profile.types & ~BIT(VALUE_NULL);
  if (c->date_unit != DATES_KEEP) return converted_comparison(x, c);
  if (class_is_moment(class) && class != CLASS_DATE) {
    // As whole seconds and their fraction, however they are spelled.
    int fraction_at = class == CLASS_TIME ? sizeof "HH:MM:SS" : sizeof "YYYY-MM-DD HH:MM:SS";
    return transfer_format(
        x, "strftime('%%s', substr(\"%w\", 1, 19)), CAST(substr(\"%w\", %d) AS REAL)", c->name,
        c->name, fraction_at);
  }
  bool has_several_types = (types & (types - 1)) != 0;
  bool is_mixed = class_is_string(class) && has_several_types;
  if (!is_mixed && !p->prefix) return NULL;
  const char *cast =
      transfer_format(x, "CAST(\"%w\" AS %s)", c->name, class == CLASS_BLOB ? "BLOB" : "TEXT");
  return p->prefix ? transfer_format(x, "substr(%s, 1, %d)", cast, p->prefix) : cast;
}

// Whether two rows that SQLite tells apart would be equal in the key on the server.
static bool has_clashes(transfer *x, const table *t, key *k) {
  buffer groups = {0};
  buffer present = {0};
  bool may_clash = false;
  FOR_EACH_PART (p, k) {
    const char *compared = comparison(x, p);
    may_clash |= compared != NULL;
    buffer_format(&groups, "%s%s COLLATE BINARY", groups.size ? ", " : "",
                  compared ? compared : transfer_format(x, "\"%w\"", p->column->name));
    buffer_format(&present, " AND \"%w\" NOT NULL", p->column->name);
  }
  const char *by = arena_take(&x->task->memory, &groups);
  const char *where = arena_take(&x->task->memory, &present);
  return may_clash &&
         private_copy_integer(
             &x->exporter->copy, x->task,
             "SELECT 1 FROM (SELECT * FROM %s) WHERE 1%s GROUP BY %s HAVING count(*) > 1",
             t->source, where, by);
}

static void check_key(transfer *x, const table *t, key *k) {
  if (k->is_dropped || !k->is_unique) return;
  if (has_clashes(x, t, k)) {
    key_drop(x, t, k,
             transfer_format(x, "%s would take two of its values for the same", x->dialect->title));
    return;
  }
  FOR_EACH_PART (p, k)
    if (k->is_primary && p->column->profile.types & BIT(VALUE_NULL)) {
      task_warn(x->task, "KEY_CHANGED", 0, "%s holds NULL, so it becomes a unique key",
                key_describe(x, t, k));
      k->is_primary = false;
    }
  FOR_EACH_PART (p, k) p->column->is_required |= k->is_primary;
}

static bool names_own_collation(transfer *x, const table *t) {
  needs_finder finder = {.task = x->task};
  buffer found = {0};
  bool names_one = false;
  needs_find(&finder, t->object->sql, &found);
  for (size_t i = 0; i < buffer_count(&found, need); i++)
    names_one |= buffer_items(&found, need)[i].is_collation;
  buffer_free(&found);
  return names_one;
}

// Uses none of the parent's indexes, whose collation may be missing.
static bool has_orphans_by_bytes(transfer *x, const table *t, const reference *r) {
  buffer own = {0};
  buffer targets = {0};
  buffer own_present = {0};
  buffer targets_present = {0};
  for (int i = 0; i < r->own.count; i++) {
    const char *name = r->own.parts[i].column->name;
    const char *target = r->target->parts[i].column->name;
    buffer_format(&own, "%s+c.\"%w\" COLLATE BINARY", i ? "," : "", name);
    buffer_format(&targets, "%sp.\"%w\" COLLATE BINARY", i ? "," : "", target);
    buffer_format(&own_present, "typeof(c.\"%w\") <> 'null' AND ", name);
    buffer_format(&targets_present, " AND typeof(p.\"%w\") <> 'null'", target);
  }
  arena *memory = &x->task->memory;
  return private_copy_integer(&x->exporter->copy, x->task,
                              "SELECT 1 FROM (SELECT * FROM %s) c WHERE %s"
                              "(%s) NOT IN (SELECT %s FROM (SELECT * FROM %s) p WHERE 1%s)",
                              t->source, arena_take(memory, &own_present), arena_take(memory, &own),
                              arena_take(memory, &targets), r->parent->source,
                              arena_take(memory, &targets_present));
}

// The + makes SQLite convert as it does for a foreign key; the server compares text byte for byte.
static bool has_orphans(transfer *x, const table *t, const reference *r) {
  if (names_own_collation(x, r->parent)) return has_orphans_by_bytes(x, t, r);
  buffer present = {0};
  buffer equal = {0};
  for (int i = 0; i < r->own.count; i++) {
    const char *own = r->own.parts[i].column->name;
    const char *target = r->target->parts[i].column->name;
    buffer_format(&present, "c.\"%w\" NOT NULL AND ", own);
    buffer_format(&equal, " AND p.\"%w\" = +c.\"%w\" AND p.\"%w\" = +c.\"%w\" COLLATE BINARY",
                  target, own, target, own);
  }
  return private_copy_integer(&x->exporter->copy, x->task,
                              "SELECT 1 FROM (SELECT * FROM %s) c WHERE %s"
                              "NOT EXISTS (SELECT 1 FROM (SELECT * FROM %s) p WHERE 1%s)",
                              t->source, arena_take(&x->task->memory, &present), r->parent->source,
                              arena_take(&x->task->memory, &equal));
}

static const char *reference_fault(const reference *r) {
  if (!r->parent) return "the table that it refers to is not in the dump";
  if (!r->target || r->target->is_dropped) return "it refers to no unique key";
  assert(r->own.count == r->target->count);
  for (int i = 0; i < r->own.count; i++) {
    const key_part *own = &r->own.parts[i];
    const key_part *target = &r->target->parts[i];
    if (own->prefix || target->prefix) return "its values are too long";
    if (!types_match(own->column->type, target->column->type))
      return "its values do not fit the type of the key that it refers to";
  }
  return NULL;
}

void keys_check(transfer *x) {
  FOR_EACH_TABLE (t, x)
    for (key *k = t->keys; k; k = k->next) check_key(x, t, k);
  FOR_EACH_TABLE (t, x)
    for (reference *r = t->references; r; r = r->next) {
      const char *fault = reference_fault(r);
      if (fault) key_drop(x, t, &r->own, fault);
    }
}

void keys_find_orphans(transfer *x) {
  FOR_EACH_TABLE (t, x)
    for (reference *r = t->references; r && task_continue(x->task); r = r->next) {
      r->has_orphans = r->target && !r->own.is_dropped && has_orphans(x, t, r);
      if (r->has_orphans)
        task_warn(x->task, "ORPHAN_ROWS", 0, "%s has rows without a parent in %s, %s",
                  key_describe(x, t, &r->own), r->parent->name,
                  x->has_schema ? "so it checks new rows only" : "which the server may refuse");
    }
}
