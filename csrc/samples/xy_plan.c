// A plan's number is the order of the keys. Its text has a line for each argument: k or x, an
// operator, and the collation.
#include "xy_plan.h"

enum { ORDER_ANY, ORDER_UP, ORDER_DOWN };

// Operators beside those of window_operator.
#define MATCH 'm'
#define ANY_OF 'i'

#define MAX_LIST 500       // SQLite alone checks a longer list.
#define LAST_COLUMN_BIT 63 // Of colUsed: it stands for all later columns too.

// Guesses for the planner.
#define GUESSED_KEYS 1000
#define GUESSED_SAMPLES 1000 // For each key.
#define RANGE_DIVISOR 4
#define EQUALITY_DIVISOR 500
#define SEEK_COST 20
#define UNUSABLE_MATCH_PENALTY 1e9 // Only we can evaluate MATCH, so a plan without it must lose.
#define MAX_ESTIMATED_ROWS 1e15

static bool is_numeric(const xy_definition *d) {
  return d->key_kind == KIND_NUMBER || d->key_kind == KIND_REAL;
}

static bool uses_rowid(const xy_definition *d, const sqlite3_index_info *info) {
  int first = XY_OTHERS + d->other_count + XY_ROWID;
  return first < LAST_COLUMN_BIT && info->colUsed >> first;
}

static int choose_order(const xy_definition *d, const sqlite3_index_info *info) {
  const struct sqlite3_index_orderby *terms = info->aOrderBy;
  if (info->nOrderBy < 1 || info->nOrderBy > 2 || terms[0].iColumn != XY_KEY) return ORDER_ANY;
  bool x_rises = d->key_is_rowid && !d->scales_x;
  if (info->nOrderBy == 2 && (terms[1].iColumn != XY_X || terms[1].desc || !x_rises))
    return ORDER_ANY;
  return terms[0].desc ? ORDER_DOWN : ORDER_UP;
}

// The operator under which the plan takes a constraint, or 0.
static char plan_operator(const struct sqlite3_index_constraint *c, bool may_skip) {
  if (c->iColumn == XY_KEY && c->op == SQLITE_INDEX_CONSTRAINT_MATCH) return MATCH;
  if (may_skip && (c->iColumn == XY_KEY || c->iColumn == XY_X)) return window_operator(c->op);
  return 0;
}

int xy_best_index(const xy_definition *d, sqlite3_index_info *info) {
  // Where the rowid counts rows, leaving some out would change it.
  bool may_skip = is_numeric(d) || !uses_rowid(d, info);
  double keys = GUESSED_KEYS;
  double samples = GUESSED_SAMPLES;
  int count = 0;
  buffer plan = {0};
  for (int i = 0; i < info->nConstraint; i++) {
    const struct sqlite3_index_constraint *c = &info->aConstraint[i];
    char op = plan_operator(c, may_skip);
    bool is_key = c->iColumn == XY_KEY;
    bool is_match = op == MATCH;
    const char *collation = sqlite3_vtab_collation(info, i);
    if (is_match && !c->usable) keys *= UNUSABLE_MATCH_PENALTY;
    if (!op || !c->usable || strchr(collation, '\n')) continue;
    // Taken value by value, a list would be checked without its own affinity.
    if (is_key && op == '=' && !is_numeric(d) && sqlite3_vtab_in(info, i, 1)) op = ANY_OF;
    buffer_format(&plan, "%c%c%s\n", is_key ? 'k' : 'x', op, collation);
    info->aConstraintUsage[i].argvIndex = ++count;
    info->aConstraintUsage[i].omit = is_match;
    double divisor = strchr("<>[]", op) ? RANGE_DIVISOR : EQUALITY_DIVISOR;
    if (is_key) keys /= divisor;
    else samples /= divisor;
  }
  info->idxNum = may_skip ? choose_order(d, info) : ORDER_ANY;
  info->orderByConsumed = info->idxNum != ORDER_ANY;
  double rows = keys * samples;
  if (rows > MAX_ESTIMATED_ROWS) rows = MAX_ESTIMATED_ROWS;
  info->estimatedRows = (sqlite3_int64)rows + 1;
  info->estimatedCost = SEEK_COST + keys * (samples + SEEK_COST);
  info->idxStr = sqlite3_mprintf("%s", buffer_text(&plan));
  info->needToFreeIdxStr = true;
  bool failed = plan.failed || !info->idxStr;
  buffer_free(&plan);
  return failed ? SQLITE_NOMEM : SQLITE_OK;
}

static void add_binding(buffer *bindings, sqlite3_value *v) {
  sqlite3_value *copy = buffer_reserve(bindings, sizeof copy) ? sqlite3_value_dup(v) : NULL;
  if (copy) buffer_push(bindings, copy);
  else bindings->failed = true;
}

static const char *sql_operator(char op) {
  switch (op) {
  case '[': return "<=";
  case ']': return ">=";
  case '<': return "<";
  case '>': return ">";
  default: return "=";
  }
}

// We are not told the affinity of what the key is compared with. If that is numeric, a key of text
// that looks like a number compares as one, so such keys must get through as well.
static void add_comparison(const xy_definition *d, char op, const char *collated, sqlite3_value *v,
                           buffer *sql, buffer *bindings) {
  const char *symbol = sql_operator(op);
  bool may_convert = op != MATCH && !is_numeric(d);
  bool is_number = may_convert && sqlite3_value_type(v) <= SQLITE_FLOAT;
  bool is_text = may_convert && sqlite3_value_type(v) == SQLITE_TEXT;
  if (is_number && d->key_kind == KIND_TEXT) return;
  const unsigned char *text = is_text ? sqlite3_value_text(v) : NULL;
  // As a number, a key is below all text. As text, it may be above text that starts this low.
  bool may_miss_numbers = is_text && *symbol == '<' && (!text || *text <= '9');
  buffer_format(sql, " AND (%s %s ?", collated, symbol);
  if (is_number) buffer_format(sql, " OR %s >= ''", d->key);
  else if (may_miss_numbers) buffer_format(sql, " OR CAST(%s AS NUMERIC) = %s", d->key, d->key);
  buffer_append_text(sql, ")");
  add_binding(bindings, v);
}

// Adds nothing for a list that is too long or holds a number, whose affinity would matter.
static int add_list(const char *collated, sqlite3_value *list, buffer *sql, buffer *bindings) {
  sqlite3_value *v;
  size_t count = buffer_count(bindings, sqlite3_value *);
  int result = sqlite3_vtab_in_first(list, &v);
  for (; result == SQLITE_OK; result = sqlite3_vtab_in_next(list, &v)) {
    count++;
    if (sqlite3_value_type(v) <= SQLITE_FLOAT || count > MAX_LIST) return SQLITE_OK;
  }
  if (result != SQLITE_DONE) return result;
  buffer_format(sql, " AND %s IN (NULL", collated);
  for (result = sqlite3_vtab_in_first(list, &v); result == SQLITE_OK;
       result = sqlite3_vtab_in_next(list, &v)) {
    buffer_append_text(sql, ",?");
    add_binding(bindings, v);
  }
  buffer_append_text(sql, ")");
  return result == SQLITE_DONE ? SQLITE_OK : result;
}

int xy_build_scan(const xy_definition *d, int order, const char *plan, sqlite3_value **argv,
                  buffer *sql, buffer *bindings, window *w) {
  int result = SQLITE_OK;
  *w = window_whole();
  buffer_append_text(sql, d->query);
  buffer_append_text(sql, " WHERE 1");
  for (const char *line = plan; *line && result == SQLITE_OK; line = strchr(line, '\n') + 1) {
    char column = line[0];
    char op = line[1];
    const char *collation = line + 2;
    sqlite3_value *argument = *argv++;
    if (column == 'x') {
      window_narrow(w, op, argument);
      continue;
    }
    int length = (int)strcspn(collation, "\n");
    char *collated = sqlite3_mprintf("%s COLLATE \"%.*w\"", d->key, length, collation);
    if (!collated) result = SQLITE_NOMEM;
    else if (op == ANY_OF) result = add_list(collated, argument, sql, bindings);
    else add_comparison(d, op, collated, argument, sql, bindings);
    sqlite3_free(collated);
  }
  if (order != ORDER_ANY)
    buffer_format(sql, " ORDER BY %s COLLATE BINARY%s", d->key, order == ORDER_DOWN ? " DESC" : "");
  buffer_text(sql);
  return sql->failed || bindings->failed ? SQLITE_NOMEM : result;
}
