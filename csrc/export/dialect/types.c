#include "types.h"

#include <assert.h>
#include <stdlib.h>

#include "../../sql/affinity.h"
#include "../../sql/token.h"
#include "dialect.h"
#include "moment.h"

// MySQL's limits, the lower ones.
#define DECIMAL_MAX_DIGITS 65
#define DECIMAL_MAX_SCALE 30

// The number that the token is, or 0 if it is none or too long for an int.
static int size_at(token t) {
  enum { MAX_DIGITS = 8 };
  bool is_number = t.kind == TOKEN_WORD && is_digit(*t.start);
  return is_number && t.end - t.start <= MAX_DIGITS ? atoi(t.start) : 0;
}

static bool is_valid_decimal(column_type type) {
  return type.size && type.size <= DECIMAL_MAX_DIGITS && type.scale <= DECIMAL_MAX_SCALE &&
         type.scale <= type.size;
}

column_type type_declared(const char *declared) {
  static const struct {
    const char *part;
    column_class class;
  } numeric_affinity[] = {
      {"BOOL", CLASS_BOOLEAN},      {"TINYINT(1)", CLASS_BOOLEAN}, {"INT", CLASS_INTEGER},
      {"DATETIME", CLASS_DATETIME}, {"TIMESTAMP", CLASS_DATETIME}, {"DATE", CLASS_DATE},
      {"TIME", CLASS_TIME},         {"DEC", CLASS_DECIMAL},        {"NUMERIC", CLASS_DECIMAL},
      {"NUMBER", CLASS_DECIMAL},    {"MONEY", CLASS_DECIMAL},      {"BINARY", CLASS_BLOB}};
  int size = size_at(token_after(token_find(declared, "(")));
  switch (column_kind_of(declared)) {
  case KIND_TEXT: return (column_type){CLASS_TEXT, size, 0};
  case KIND_REAL: return (column_type){.class = CLASS_DOUBLE};
  case KIND_BLOB: return (column_type){.class = CLASS_BLOB};
  default: break;
  }
  for (size_t i = 0; i < COUNT_OF(numeric_affinity); i++) {
    column_class class = numeric_affinity[i].class;
    if (!type_mentions(declared, numeric_affinity[i].part)) continue;
    if (class != CLASS_DECIMAL) return (column_type){.class = class};
    column_type exact = {class, size, size_at(token_after(token_find(declared, ",")))};
    return is_valid_decimal(exact) ? exact : (column_type){.class = CLASS_NUMERIC};
  }
  return (column_type){.class = CLASS_UNDECLARED};
}

static bool has_only(unsigned found, unsigned allowed) { return !(found & ~allowed); }

bool type_holds(column_type type, const profile *p) {
  unsigned types = p->types & ~BIT(VALUE_NULL);
  bool is_integers = has_only(types, BIT(VALUE_INTEGER));
  bool is_numbers = has_only(types, NUMBER_TYPES);
  unsigned forms = BIT(type.class);
  switch (type.class) {
  case CLASS_BOOLEAN: return is_integers && !p->exceeds_boolean;
  case CLASS_INTEGER: return is_integers;
  case CLASS_DOUBLE: return is_numbers && !p->exceeds_double;
  case CLASS_DECIMAL:
    return is_numbers && !p->has_infinity && p->fraction_digits <= type.scale &&
           p->whole_digits <= type.size - type.scale;
  case CLASS_NUMERIC: return is_numbers && !p->has_infinity;
  case CLASS_TEXT: return !(types & BIT(VALUE_BLOB)) && (!type.size || p->characters <= type.size);
  case CLASS_BLOB: return true;
  case CLASS_UNDECLARED: return false;
  case CLASS_UTC: forms |= BIT(CLASS_DATETIME) | BIT(CLASS_DATE); break;
  case CLASS_DATETIME: forms |= BIT(CLASS_DATE); break;
  default: break;
  }
  return has_only(types, BIT(VALUE_TEXT)) && has_only(p->forms, forms);
}

bool type_converts(column_type type, const profile *p) {
  if (!class_is_string(type.class)) return false;
  value_type own = type.class == CLASS_TEXT ? VALUE_TEXT : VALUE_BLOB;
  return !has_only(p->types, BIT(VALUE_NULL) | BIT(own));
}

static int larger(int a, int b) { return a > b ? a : b; }

// The narrowest type that holds the values, as close to the declared one as they allow.
static column_type type_for_values(const transfer *x, const column *c) {
  static const column_class ladder[] = {CLASS_INTEGER,  CLASS_DOUBLE, CLASS_NUMERIC, CLASS_DATE,
                                        CLASS_DATETIME, CLASS_UTC,    CLASS_TIME,    CLASS_TEXT};
  const profile *p = &c->profile;
  bool wants_fractions = class_has_fractions(c->wanted.class);
  if (has_only(p->types, BIT(VALUE_NULL)))
    return (column_type){.class = wants_fractions ? CLASS_DOUBLE : CLASS_TEXT};
  if (c->wanted.class == CLASS_DECIMAL) {
    int whole = larger(p->whole_digits, c->wanted.size - c->wanted.scale);
    int scale = larger(p->fraction_digits, c->wanted.scale);
    column_type wider = {CLASS_DECIMAL, whole + scale, scale};
    if (is_valid_decimal(wider) && type_holds(wider, p)) return wider;
  }
  if (wants_fractions && type_holds((column_type){.class = CLASS_DOUBLE}, p))
    return (column_type){.class = CLASS_DOUBLE};
  for (size_t i = 0; i < COUNT_OF(ladder); i++) {
    column_type type = {.class = ladder[i]};
    if (type_holds(type, p) && (type.class != CLASS_NUMERIC || x->dialect->has_numeric))
      return type;
  }
  return (column_type){.class = CLASS_BLOB};
}

static const char *describe(transfer *x, column_type type) {
  static const char *const names[] = {
      [CLASS_BOOLEAN] = "booleans",
      [CLASS_INTEGER] = "integers",
      [CLASS_DOUBLE] = "doubles",
      [CLASS_NUMERIC] = "numbers",
      [CLASS_TEXT] = "text",
      [CLASS_BLOB] = "BLOBs",
      [CLASS_DATE] = "dates",
      [CLASS_DATETIME] = "dates with times",
      [CLASS_UTC] = "dates with times",
      [CLASS_TIME] = "times",
  };
  assert(type.class != CLASS_UNDECLARED);
  if (type.class != CLASS_DECIMAL) return names[type.class];
  return transfer_format(x, "DECIMAL(%d,%d)", type.size, type.scale);
}

void type_choose(transfer *x, const table *t, column *c) {
  const profile *p = &c->profile;
  column_type wanted = c->wanted;
  if (wanted.class == CLASS_DATETIME && p->forms & BIT(CLASS_UTC)) wanted.class = CLASS_UTC;
  if (wanted.class == CLASS_TEXT && wanted.size > x->dialect->max_varchar) wanted.size = 0;
  bool holds = type_holds(wanted, p);
  bool is_offered = wanted.class != CLASS_NUMERIC || x->dialect->has_numeric;
  c->type = holds && is_offered ? wanted : type_for_values(x, c);
  column_class class = c->type.class;
  if (class_is_moment(class)) c->type.scale = p->fraction_digits;

  bool is_misfit = !holds && wanted.class != CLASS_UNDECLARED;
  bool has_advice = c->date_advice && *c->date_advice;
  const char *advice = has_advice ? transfer_format(x, "; %s", c->date_advice) : "";
  if (is_misfit && !x->has_schema)
    task_warn(x->task, "TYPE_WIDENED", 0,
              "%s.%s is written as %s, because not all its values fit %s; a column of that type on "
              "the server may round, cut or refuse them%s",
              t->name, c->name, describe(x, c->type), c->declared, advice);
  else if (is_misfit)
    task_warn(x->task, "TYPE_WIDENED", 0,
              "%s.%s is written as %s, because not all its values fit %s%s", t->name, c->name,
              describe(x, c->type), c->declared, advice);
  else if (type_converts(c->type, p))
    task_warn(x->task, "TYPE_WIDENED", 0,
              "%s.%s is written as %s, also where its values are of another kind", t->name, c->name,
              describe(x, c->type));
  if (p->refusal && (class != CLASS_BLOB || p->refuses_bytes))
    fail(&x->task->failure, FAIL_UNSUPPORTED, "%s", p->refusal);
}
